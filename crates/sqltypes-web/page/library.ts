// The library as the page calls it. Unlike the module, this keeps a cause apart from advice about
// options, since the page has few of those.

import * as bindings from "../generated/bindings.js";
import "../module/load.js";
import type { DecodeOptions, EncodeOptions, Field, SqlType, Value } from "../module/types.js";

export interface Problem {
  kind: string;
  cause: string;
  offset: number | null;
}

export interface Warning {
  topic: "hemisphere" | "validity" | "srid" | "other";
  cause: string;
}

export interface Converted<T> {
  value: T | null;
  warnings: Warning[];
}

export interface Inspection {
  bytes: Uint8Array;
  fields: Field[];
  fault: { start: number; error: Problem } | null;
}

export class Failure {
  constructor(readonly problem: Problem) {}
}

/** The result of `action`, or the library's error, which is thrown as a plain object. */
export function attempt<T>(action: () => T): T | Failure {
  try {
    return action();
  } catch (thrown) {
    if (thrown instanceof Error) throw thrown;
    return new Failure(thrown as Problem);
  }
}

export function decode(
  type: SqlType,
  bytes: Uint8Array,
  options: DecodeOptions = {},
): Converted<Value | number> {
  return bindings.decode(type, bytes, options) as Converted<Value | number>;
}

export function encode(
  type: SqlType,
  value: Value,
  options: EncodeOptions = {},
): Converted<Uint8Array> {
  return bindings.encode(type, value, options) as Converted<Uint8Array>;
}

export function inspect(type: SqlType, value: Value): Inspection {
  return bindings.inspect(type, value) as Inspection;
}
