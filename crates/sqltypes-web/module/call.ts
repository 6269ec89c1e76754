// Calls into Rust, whose errors arrive as plain objects.

import "./load.js";
import { SqlTypesError } from "./types.js";

export type Thrown = Pick<SqlTypesError, "message" | "kind" | "offset">;

export function toError({ message, kind, offset }: Thrown): SqlTypesError {
  return new SqlTypesError(message, kind, offset);
}

export function call(action: () => unknown): unknown {
  try {
    return action();
  } catch (thrown) {
    throw thrown instanceof Error ? thrown : toError(thrown as Thrown);
  }
}
