// Each format of a value, with a button that copies it.

import * as bindings from "../generated/bindings.js";
import type { DecodeOptions, SqlType } from "../module/types.js";
import { button, html } from "./dom.js";
import { Failure, attempt, decode } from "./library.js";
import type { Reading } from "./reading.js";
import { base64, counted, hex, sentence } from "./text.js";

type Formats = Record<string, DecodeOptions>;

const SPATIAL: Formats = {
  WKT: { to: "wkt" },
  GeoJSON: { to: "geojson" },
  EWKT: { to: "ewkt" },
  WKB: { to: "wkb" },
  EWKB: { to: "ewkb" },
  GML: { to: "gml" },
  SVG: { to: "svg" },
  AsTextZM: { to: "mssql-wkt" },
  AsBinaryZM: { to: "mssql-wkb" },
};

const FORMATS: Record<SqlType, Formats> = {
  geography: SPATIAL,
  geometry: SPATIAL,
  hierarchyid: {
    Path: { to: "path" },
    Parent: { to: "parent" },
    Level: { to: "level" },
    ltree: { to: "ltree" },
  },
  xml: { XML: {}, Indented: { pretty: true } },
};

/** Only so much is shown, though all is copied. */
export function shortened(text: string, length: number): string {
  return text.length <= length
    ? text
    : `${text.slice(0, length)}… (${counted(text.length, "character")} in all)`;
}

/** A page that comes over plain HTTP has no clipboard of its own, so the text is selected. */
async function copy(text: string, from: HTMLElement, by: HTMLElement): Promise<void> {
  try {
    await navigator.clipboard.writeText(text);
    by.textContent = "Copied";
  } catch {
    from.textContent = text;
    getSelection()?.selectAllChildren(from);
    by.textContent = "Ctrl+C";
  }
  setTimeout(() => (by.textContent = "Copy"), 1500);
}

function row(name: string, make: (notes: string[]) => string): HTMLElement {
  const notes: string[] = [];
  const text = attempt(() => make(notes));
  if (text instanceof Failure) {
    return html(
      "div",
      {},
      html("dt", {}, name),
      html("dd", {}, html("small", {}, sentence(text.problem.cause))),
    );
  }
  const shown = html("code", {}, shortened(text, 400));
  const copier = button(
    "Copy",
    { "aria-label": `Copy ${name}`, "aria-live": "polite" },
    (self) => void copy(text, shown, self),
  );
  const remarks = notes.map((note) => html("small", {}, sentence(note)));
  return html("div", {}, html("dt", {}, name), html("dd", {}, shown, copier, ...remarks));
}

/** A format's warnings stand under it, unless they are among those that are `said` already. */
export function formatList({ type, bytes }: Reading, said: Set<string>): HTMLElement {
  const [first, ...others] = Object.entries(FORMATS[type]).map(([name, options]) =>
    row(name, (notes) => {
      const { value, warnings } = decode(type, bytes, options);
      const unsaid = warnings.filter(
        ({ topic, cause }) => topic !== "validity" && !said.has(cause),
      );
      notes.push(...unsaid.map((warning) => warning.cause));
      return value instanceof Uint8Array ? hex(value) : String(value ?? "NULL");
    }),
  );
  const literal = row("T-SQL", () => bindings.literal(type, bytes));
  const spellings = [row("Hex", () => `0x${hex(bytes)}`), row("Base64", () => base64(bytes))];
  return html("dl", {}, first, literal, ...others, ...spellings);
}
