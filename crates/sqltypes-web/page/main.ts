// Connects the entry to the readings.

import type { SqlType } from "../module/index.js";
import { card } from "./card.js";
import { button } from "./dom.js";
import { EXAMPLES } from "./examples.js";
import { candidates, isGood, read, type Reading, type Refusal } from "./reading.js";

/** Past this many characters, the page waits for a pause in the typing. */
const LONG = 20_000;

const entry = document.getElementById("value") as HTMLTextAreaElement;
const choice = document.getElementById("type") as HTMLSelectElement;
const status = document.getElementById("verdict") as HTMLElement;
const cards = document.getElementById("readings") as HTMLElement;

function whyNotGeography(text: string): string {
  const reading = read("geography", text);
  const error = "error" in reading ? reading.error : reading.fault?.error;
  if (!error) return " SQL Server has no geography with its SRID.";
  // That the axes may be swapped is good advice only for text.
  const cause =
    "error" in reading
      ? error.message.replace(/, or the value.*/, "")
      : error.message.replace(/;.*/, "");
  return ` It is not geography: ${cause}.`;
}

function verdict(readings: (Reading | Refusal)[], text: string): string {
  const types = readings.filter(isGood).map((reading) => reading.type);
  const [first] = readings;
  if (!first) return "Paste a value, or try an example.";
  if ("error" in first && first.error.kind === "Null") return "This is NULL.";
  if (choice.value)
    return types.length ? `Read as ${first.type}.` : `This cannot be read as ${first.type}.`;
  if (!isGood(first))
    return `This cannot be read${"bytes" in first ? `. It is most like ${first.type}` : ""}.`;
  if (types.length === 1)
    return `This is ${first.type}.${first.type === "geometry" ? whyNotGeography(text) : ""}`;
  const reason = first.wasEncoded
    ? "Take the one that your column is."
    : "The bytes do not say which; the column's type does.";
  return `This can be ${types.join(" or ")}. ${reason}`;
}

function show(): void {
  const text = entry.value;
  // If a reading throws, no earlier value's cards may stay.
  cards.replaceChildren();
  status.textContent = "This value is too much for the page; the sqltypes command may read it.";
  const types = !text.trim() ? [] : choice.value ? [choice.value as SqlType] : candidates(text);
  const readings = types.map((type) => read(type, text));
  cards.append(...readings.filter((it) => !("error" in it && it.error.kind === "Null")).map(card));
  status.textContent = verdict(readings, text);
}

let waiting: number | undefined;
entry.addEventListener("input", () => {
  clearTimeout(waiting);
  if (entry.value.length < LONG) show();
  else waiting = window.setTimeout(show, 200);
});
choice.addEventListener("change", show);
for (const [name, value] of EXAMPLES) {
  document.getElementById("examples")?.append(
    button(name, {}, () => {
      entry.value = value;
      choice.value = "";
      show();
    }),
  );
}
show();
