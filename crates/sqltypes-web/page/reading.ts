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
  /** As it was typed. */
  srid: string;
  reorients: boolean;
  /** Whether a shape that is not valid is mended. */
  mends: boolean;
}

export interface Reading extends Inspection {
  type: SqlType;
  text: string;
  /** Where the bytes come from. Only pasted ones are as the person gave them. */
  origin: "pasted" | "encoded" | "reoriented" | "mended";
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
  const isText = bindings.isForEncoding(type, text);
  const isShape = type === "geography" || type === "geometry";
  if (isShape && isText && Number.isNaN(sridOf(choices))) {
    const cause = `expected an SRID such as 4326 or EPSG:4326, found \`${choices.srid}\``;
    return { type, text, error: { kind: "InvalidArgument", cause, offset: null } };
  }
  const found = attempt(() => {
    const given = isText
      ? encoded(type, text, isShape ? encodeOptions(type, choices) : {})
      : fromBytes(type, text, choices);
    return isShape && choices.mends ? mended(type, given) : given;
  });
  return found instanceof Failure ? { type, text, error: found.problem } : { ...found, type, text };
}

/** `null` if the field is empty, and NaN if it has no SRID. */
function sridOf({ srid }: Choices): number | null {
  if (srid === "") return null;
  return Number(/^(?:EPSG|SRID)?\s*[:=]?\s*(\d+)$/i.exec(srid)?.[1]);
}

function encodeOptions(type: SqlType, choices: Choices): EncodeOptions {
  const options: EncodeOptions = {};
  const srid = sridOf(choices);
  if (srid !== null) options.srid = srid;
  if (type === "geography") options.reorient = choices.reorients;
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
  const { value: given } = decode("geography", bytes, { to: "mssql-wkb" });
  if (given === null) return null;
  const turned = attempt(() => decode("geography", bytes, { to: "mssql-wkb", reorient: true }));
  if (turned instanceof Failure || String(turned.value) === String(given)) return null;
  const { srid } = bindings.figure("geography", bytes) as Figure;
  const found = encoded("geography", turned.value as Uint8Array, { from: "mssql-wkb", srid });
  return { ...found, origin: "reoriented" };
}

/** Only straight edges can be mended, so arcs are first replaced by those of the picture. */
function mended(type: SqlType, found: Found): Found {
  const { value: wkb } = found.fault
    ? { value: null }
    : decode(type, found.bytes, { to: "mssql-wkb" });
  if (wkb === null) return found;
  const { flaw, isMarkedValid, arcTolerance, srid } = bindings.figure(type, found.bytes) as Figure;
  if (isMarkedValid && !flaw) return found;
  const options: EncodeOptions = { from: "mssql-wkb", srid, makeValid: true };
  const replacesArcs = flaw !== null && arcTolerance !== null;
  if (replacesArcs) options.linearize = arcTolerance;
  const result = encoded(type, wkb as Uint8Array, options);
  if (replacesArcs) result.warnings.push({ topic: "other", cause: "its arcs have become edges" });
  return { ...result, origin: "mended" };
}

export function isGood(reading: Reading | Refusal): boolean {
  return problemOf(reading) === null;
}

export function problemOf(reading: Reading | Refusal): Problem | null {
  return "error" in reading ? reading.error : (reading.fault?.error ?? null);
}
