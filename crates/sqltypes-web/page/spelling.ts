// Text such as `7E7A` is both hex and base64.

import * as bindings from "../generated/bindings.js";
import { candidates, isGood, read } from "./reading.js";
import { hex } from "./text.js";

/** If a text that passes for hex is also a good value in base64, this gives that value's own hex. */
export function hexOfBase64(pasted: string): string | null {
  const text = bindings.tidied(pasted);
  if (!/^[0-9A-F]+$/i.test(text) || text.length % 4 !== 0) return null;
  const other = `0x${hex(Uint8Array.from(atob(text), (character) => character.charCodeAt(0)))}`;
  const choices = { srid: "", reorients: false, mends: false };
  return candidates(other).some((type) => isGood(read(type, other, choices))) ? other : null;
}
