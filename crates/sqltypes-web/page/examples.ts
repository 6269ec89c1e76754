import type { SqlType } from "../module/types.js";
import { encode } from "./library.js";
import { hex } from "./text.js";

function stored(type: SqlType, text: string): string {
  return `0x${hex(encode(type, text).value ?? new Uint8Array())}`;
}

const ORDER =
  '<order id="7"><line sku="A-1" qty="2">Tea &amp; cups</line><note>Ring twice</note></order>';
const ARCS =
  "CURVEPOLYGON (COMPOUNDCURVE ((0 0, 200 0, 200 120), CIRCULARSTRING (200 120, 100 220, 0 120), (0 120, 0 0)), CIRCULARSTRING (60 120, 100 160, 140 120, 100 80, 60 120))";

export const EXAMPLES: [name: string, value: string][] = [
  ["A point", "0xE6100000010CAE8BFC28BCE4474067A89189898A5EC0"],
  [
    "A triangle",
    stored("geography", "POLYGON ((-80.19 25.76, -66.1 18.47, -64.78 32.3, -80.19 25.76))"),
  ],
  ["Inside out", stored("geography", "POLYGON ((-10 36, -10 60, 30 60, 30 36, -10 36))")],
  ["Arcs", stored("geometry", ARCS)],
  ["A route to encode", "LINESTRING (-0.45 51.47, 139.78 35.55, -122.38 37.62)"],
  ["A path", stored("hierarchyid", "/1/3/2.1/")],
  ["XML", stored("xml", ORDER)],
  ["Cut short", stored("geography", "LINESTRING (4.9 52.37, 13.4 52.52, 21 52.23)").slice(0, 96)],
];
