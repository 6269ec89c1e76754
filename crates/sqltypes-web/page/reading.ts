// What a pasted text is, as one type.

import * as bindings from "../generated/bindings.js";
import type { EncodeOptions, SqlType, Value } from "../module/types.js";
import {
  Failure,
  attempt,
  decode,
  encode,
  inspect,
  type Inspection,
  type Problem,
  type Warning,
} from "./library.js";
import type { Figure } from "./shape.js";

/** What the entry's controls say besides the text. */
export interface Choices {
  srid: number | null;
  reorients: boolean;
}

export interface Reading extends Inspection {
  type: SqlType;
  text: string;
  /** Where the bytes come from. Only pasted ones are as the person gave them. */
  origin: "pasted" | "encoded" | "reoriented";
  warnings: Warning[];
}

/** Text that gives no bytes. */
export interface Refusal {
  type: SqlType;
  text: string;
  error: Problem;
}

type Found = Omit<Reading, "type" | "text">;

export function candidates(text: string): SqlType[] {
  return bindings.candidates(text) as SqlType[];
}

export function read(type: SqlType, pasted: string, choices: Choices): Reading | Refusal {
  const text = bindings.tidied(pasted);
  const found = attempt(() =>
    bindings.isForEncoding(type, text)
      ? encoded(type, text, encodeOptions(type, choices))
      : fromBytes(type, text, choices),
  );
  return found instanceof Failure ? { type, text, error: found.problem } : { ...found, type, text };
}

function encodeOptions(type: SqlType, { srid, reorients }: Choices): EncodeOptions {
  const options: EncodeOptions = {};
  if (srid !== null && (type === "geography" || type === "geometry")) options.srid = srid;
  if (type === "geography") options.reorient = reorients;
  return options;
}

function encoded(type: SqlType, value: Value, options: EncodeOptions): Found {
  const { value: bytes, warnings } = encode(type, value, options);
  return { ...inspect(type, bytes ?? "NULL"), origin: "encoded", warnings };
}

function fromBytes(type: SqlType, text: string, choices: Choices): Found {
  const found: Found = { ...inspect(type, text), origin: "pasted", warnings: [] };
  if (found.fault?.error.kind === "TextXml") {
    // A driver gives xml as text in UTF-16.
    const { value, warnings } = decode(type, found.bytes);
    return { ...encoded(type, value as string, {}), warnings };
  }
  const mayTurn = type === "geography" && choices.reorients && !found.fault;
  return (mayTurn && reoriented(found.bytes)) || found;
}

/** The smaller side of a stored geography's rings, unless it is that already. */
function reoriented(bytes: Uint8Array): Found | null {
  const { value: wkb } = decode("geography", bytes, { to: "mssql-wkb" });
  if (wkb === null) return null;
  const { isInsideOut, pointCount, srid } = bindings.figure("geography", bytes) as Figure;
  if (!isInsideOut || pointCount === 0) return null;
  const options = { from: "mssql-wkb", srid, reorient: true } as const;
  return { ...encoded("geography", wkb as Uint8Array, options), origin: "reoriented" };
}

export function isGood(reading: Reading | Refusal): boolean {
  return problemOf(reading) === null;
}

export function problemOf(reading: Reading | Refusal): Problem | null {
  return "error" in reading ? reading.error : (reading.fault?.error ?? null);
}
