// Connects the entry to the readings.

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
import { verdict } from "./verdict.js";

/** Past this many characters, the page waits for a pause in the typing. */
const LONG = 20_000;

const entry = document.getElementById("value") as HTMLTextAreaElement;
const typeChoice = document.getElementById("type") as HTMLSelectElement;
const sridField = document.getElementById("srid") as HTMLInputElement;
const reorientSwitch = document.getElementById("reorient") as HTMLInputElement;
const status = document.getElementById("verdict") as HTMLElement;
const cards = document.getElementById("readings") as HTMLElement;
const controls = [entry, typeChoice, sridField, reorientSwitch];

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

function show(): void {
  remember(controls);
  const text = entry.value;
  const srid = sridField.value.trim() === "" ? null : Number(sridField.value);
  const choices = { srid, reorients: reorientSwitch.checked };
  // If a reading throws, no earlier value's cards may stay.
  cards.replaceChildren();
  status.textContent = "This value is too much for the page; the sqltypes command may read it.";
  const all = readings(text, choices);
  const shown = all.filter((reading) => problemOf(reading)?.kind !== "Null");
  cards.append(...shown.map((reading) => card(reading, choices.reorients ? null : reorient)));
  status.textContent = verdict(all, text, choices, typeChoice.value !== "");
}

let waiting: number | undefined;
entry.addEventListener("input", () => {
  clearTimeout(waiting);
  if (entry.value.length < LONG) show();
  else waiting = window.setTimeout(show, 200);
});
typeChoice.addEventListener("change", show);
sridField.addEventListener("input", show);
reorientSwitch.addEventListener("change", show);
for (const [name, value] of EXAMPLES) {
  document.getElementById("examples")?.append(
    button(name, {}, () => {
      entry.value = value;
      typeChoice.value = "";
      sridField.value = "";
      reorientSwitch.checked = false;
      show();
    }),
  );
}
recall(controls);
show();
