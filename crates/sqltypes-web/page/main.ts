// Connects the entry to the readings.

import * as bindings from "../generated/bindings.js";
import type { SqlType } from "../module/types.js";
import { card } from "./card.js";
import { button } from "./dom.js";
import { EXAMPLES } from "./examples.js";
import { recall, remember } from "./memory.js";
import {
  candidates,
  isGood,
  problemOf,
  read,
  type Choices,
  type Reading,
  type Refusal,
} from "./reading.js";
import { hexOfBase64 } from "./spelling.js";
import { counted } from "./text.js";
import { verdict } from "./verdict.js";

/** Past this many characters, the page waits for a pause in the typing. */
const LONG = 20_000;

const entry = document.getElementById("value") as HTMLTextAreaElement;
const typeChoice = document.getElementById("type") as HTMLSelectElement;
const sridField = document.getElementById("srid") as HTMLInputElement;
const reorientSwitch = document.getElementById("reorient") as HTMLInputElement;
const status = document.getElementById("verdict") as HTMLElement;
const cards = document.getElementById("readings") as HTMLElement;
const stepper = document.getElementById("stepper") as HTMLElement;
const place = document.getElementById("place") as HTMLElement;
const base64Button = document.getElementById("base64") as HTMLButtonElement;
const controls = [entry, typeChoice, sridField, reorientSwitch];

/** The piece of the entry that each of its values comes from, and which of them is shown. */
let values: string[] = [];
let current = 0;
// These two hold for the value that is shown, and end when another is.
let mends = false;
let isBase64 = false;

function readings(text: string, choices: Choices): (Reading | Refusal)[] {
  if (!text.trim()) return [];
  if (typeChoice.value) return [read(typeChoice.value as SqlType, text, choices)];
  const all = candidates(text).map((type) => read(type, text, choices));
  // The types are guessed from the text alone, and the chosen SRID may rule geography out.
  const possible = all.filter((reading) => !hasUnlistedSrid(reading));
  return possible.some(isGood) ? possible : all;
}

function hasUnlistedSrid(reading: Reading | Refusal): boolean {
  return "warnings" in reading && reading.warnings.some((warning) => warning.topic === "srid");
}

function reorient(): void {
  reorientSwitch.checked = true;
  show();
  // The button that was pressed is gone, so the keyboard moves to the switch that undoes it.
  reorientSwitch.focus();
}

function mend(wanted: boolean): void {
  mends = wanted;
  show();
  cards.querySelector<HTMLElement>(".mend")?.focus();
}

function show(): void {
  remember(controls);
  const choices = { srid: sridField.value.trim(), reorients: reorientSwitch.checked, mends };
  // If a reading throws, no earlier value's cards may stay.
  cards.replaceChildren();
  status.textContent = "This value is too much for the page; the sqltypes command may read it.";
  stepper.hidden = values.length < 2;
  place.textContent = `${counted(values.length, "value")}. This is number ${current + 1}.`;
  const pasted = values[current] ?? "";
  const ofBase64 = hexOfBase64(pasted);
  base64Button.hidden = ofBase64 === null;
  base64Button.textContent = isBase64 ? "Read it as hex" : "Read it as base64";
  const text = isBase64 && ofBase64 !== null ? ofBase64 : pasted;
  const all = readings(text, choices);
  const shown = all.filter((reading) => problemOf(reading)?.kind !== "Null");
  const actions = { reorient: choices.reorients ? null : reorient, mend };
  cards.append(...shown.map((reading) => card(reading, actions)));
  status.textContent = verdict(all, text, choices, typeChoice.value !== "");
}

/** Shows the value with this number, going round from the last to the first. */
function goTo(number: number): void {
  current = (number + values.length) % values.length;
  mends = false;
  isBase64 = false;
  show();
}

function showEntry(): void {
  values = bindings.pieces(entry.value);
  goTo(0);
}

let waiting: number | undefined;
entry.addEventListener("input", () => {
  clearTimeout(waiting);
  if (entry.value.length < LONG) showEntry();
  else waiting = window.setTimeout(showEntry, 200);
});
typeChoice.addEventListener("change", () => {
  // A long entry may not have been split into its values yet.
  values = bindings.pieces(entry.value);
  current = Math.min(current, values.length - 1);
  show();
});
sridField.addEventListener("input", show);
reorientSwitch.addEventListener("change", show);
document.getElementById("previous")?.addEventListener("click", () => {
  goTo(current - 1);
});
document.getElementById("next")?.addEventListener("click", () => {
  goTo(current + 1);
});
base64Button.addEventListener("click", () => {
  isBase64 = !isBase64;
  show();
});
for (const [name, value] of EXAMPLES) {
  document.getElementById("examples")?.append(
    button(name, {}, () => {
      entry.value = value;
      typeChoice.value = "";
      sridField.value = "";
      reorientSwitch.checked = false;
      showEntry();
    }),
  );
}
recall(controls);
showEntry();
