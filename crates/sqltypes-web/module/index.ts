import * as bindings from "../generated/bindings.js";
import { call, toError, type Thrown } from "./call.js";
import type {
  DecodeOptions,
  Decoded,
  EncodeOptions,
  Format,
  Inspection,
  SqlType,
  TextFormat,
  Value,
  Warnings,
} from "./types.js";

export { SqlTypesError } from "./types.js";
export type {
  DecodeOptions,
  EncodeOptions,
  Field,
  Format,
  Inspection,
  SqlType,
  Value,
} from "./types.js";

/** Turns the server's bytes into a format. SQL NULL is `null`, both ways. */
export function decode<F extends Format = TextFormat>(
  type: SqlType,
  value: Value | null,
  options: DecodeOptions<F> = {},
): Decoded<F> | null {
  return convert(bindings.decode, type, value, options) as Decoded<F> | null;
}

/** Turns WKT, WKB, GeoJSON, GML, a path or XML into the server's bytes. */
export function encode(
  type: SqlType,
  value: Value | null,
  options: EncodeOptions = {},
): Uint8Array | null {
  return convert(bindings.encode, type, value, options) as Uint8Array | null;
}

/** Explains a value field by field. Damaged bytes are no error here: see `fault`. */
export function inspect(type: SqlType, value: Value): Inspection {
  const found = call(() => bindings.inspect(type, value)) as Omit<Inspection, "fault"> & {
    fault: { start: number; error: Thrown } | null;
  };
  return { ...found, fault: found.fault && { ...found.fault, error: toError(found.fault.error) } };
}

function convert(
  action: typeof bindings.decode,
  type: SqlType,
  value: Value | null,
  options: Warnings,
): unknown {
  if (Object(options) !== options) {
    throw toError({
      message: "expected an object of options",
      kind: "InvalidArgument",
      offset: null,
    });
  }
  const { onWarning = console.warn, ...others } = options;
  const result = call(() => action(type, value, others)) as {
    value: unknown;
    warnings: { message: string }[];
  };
  for (const warning of result.warnings) onWarning(warning.message);
  return result.value;
}
