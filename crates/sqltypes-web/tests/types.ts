// Checked by the type checker alone: the format decides the type of the result.

import { decode, encode } from "../module/index.js";

export const text: string | null = decode("geography", "0x00");
export const bytes: Uint8Array | null = decode("geography", "0x00", { to: "wkb" });
export const level: number | null = decode("hierarchyid", Buffer.of(0x58), { to: "level" });
// @ts-expect-error: svg is for output only.
encode("geometry", "<svg/>", { from: "svg" });
