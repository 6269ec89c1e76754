// What a pasted text is, as one type.

import * as bindings from "../generated/bindings.js";
import { call } from "../module/call.js";
import {
  SqlTypesError,
  decode,
  encode,
  inspect,
  type Inspection,
  type SqlType,
} from "../module/index.js";

export interface Reading extends Inspection {
  type: SqlType;
  wasEncoded: boolean;
  warnings: string[];
}

/** Text that gives no bytes. */
export interface Refusal {
  type: SqlType;
  text: string;
  error: SqlTypesError;
}

/** The result of `action`, or the library's error. */
export function attempt<T>(action: () => T): T | SqlTypesError {
  try {
    return call(action) as T;
  } catch (error) {
    if (error instanceof SqlTypesError) return error;
    throw error;
  }
}

export function candidates(text: string): SqlType[] {
  return bindings.candidates(text) as SqlType[];
}

export function read(type: SqlType, pasted: string): Reading | Refusal {
  const text = bindings.tidied(pasted);
  const warnings: string[] = [];
  const onWarning = (warning: string): void => void warnings.push(warning);
  const reading = attempt(() => {
    const wasEncoded = bindings.isForEncoding(type, text);
    const found = inspect(type, wasEncoded ? (encode(type, text, { onWarning }) ?? "NULL") : text);
    if (found.fault?.error.kind !== "TextXml") return { ...found, wasEncoded };
    // A driver gives xml as text in UTF-16.
    const stored = encode(type, decode(type, found.bytes, { onWarning }));
    return { ...inspect(type, stored ?? "NULL"), wasEncoded: true };
  });
  return reading instanceof SqlTypesError
    ? { type, text, error: reading }
    : { ...reading, type, warnings };
}

export function isGood(reading: Reading | Refusal): reading is Reading {
  return "bytes" in reading && reading.fault === null;
}
