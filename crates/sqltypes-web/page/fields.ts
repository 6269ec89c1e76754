// The bytes field by field, and the place where a value goes wrong.

import type { Field } from "../module/types.js";
import { button, html } from "./dom.js";
import type { Inspection } from "./library.js";
import { counted, hex, sentence } from "./text.js";

const SHOWN_BYTES = 16;
const FIRST_ROWS = 24;
/** The last rows show from the start too, since a fault is among them. */
const LAST_ROWS = 12;
const MORE_ROWS = 1000;

function row(bytes: Uint8Array, { start, end, meaning }: Field): HTMLTableRowElement {
  const shown = hex(bytes.subarray(start, Math.min(end, start + SHOWN_BYTES)), " ");
  const cells = [String(start), shown + (end - start > SHOWN_BYTES ? " …" : ""), meaning];
  return html("tr", {}, ...cells.map((cell) => html("td", {}, cell)));
}

/** A row that stands for `hidden`, and makes way for them when it is pressed. */
function folded(bytes: Uint8Array, hidden: Field[]): HTMLElement {
  const label = (): string => `Show more of ${counted(hidden.length, "field")}`;
  const unfold = button(label(), {}, (self) => {
    const rows = hidden.splice(0, MORE_ROWS).map((field) => row(bytes, field));
    place.before(...rows);
    self.textContent = label();
    if (hidden.length > 0) return;
    place.closest("table")?.focus({ preventScroll: true });
    place.remove();
  });
  const place = html("tr", {}, html("td", { colspan: 3, class: "more" }, unfold));
  return place;
}

export function fieldTable({ bytes, fields, fault }: Inspection): HTMLElement {
  const rest = [...fields];
  const hidden =
    rest.length > FIRST_ROWS + LAST_ROWS + 1
      ? rest.splice(FIRST_ROWS, rest.length - FIRST_ROWS - LAST_ROWS)
      : [];
  const rows: HTMLElement[] = rest.map((field) => row(bytes, field));
  if (hidden.length > 0) rows.splice(FIRST_ROWS, 0, folded(bytes, hidden));
  if (fault) {
    const wrong = row(bytes, {
      start: fault.start,
      end: bytes.length,
      meaning: sentence(fault.error.cause),
    });
    wrong.className = "fault";
    rows.push(wrong);
  }
  const head = ["At", "Bytes", "Meaning"].map((name) => html("th", { scope: "col" }, name));
  return html(
    "table",
    { tabindex: -1 },
    html("thead", {}, html("tr", {}, ...head)),
    html("tbody", {}, ...rows),
  );
}

/** The text around an offset in its UTF-8, with the character there marked, or else its end. */
export function markedText(text: string, offset: number): HTMLElement {
  const before = new TextDecoder().decode(new TextEncoder().encode(text).subarray(0, offset));
  const [wrong = " ", ...after] = text.slice(before.length, before.length + 60);
  const mark = html("mark", {}, wrong);
  return html(
    "pre",
    { class: "document" },
    before.length > 60 && "…",
    before.slice(-60),
    mark,
    after.join(""),
  );
}
