// Geometry, on squared paper.

import { geoTransform } from "d3-geo";
import { html, svg } from "./dom.js";
import { SIZE, canvas, captioned, layers, positions, type Figure } from "./shape.js";

/** Half the extent is kept, since a whole one may be past the largest number. */
function range(values: number[]): { middle: number; half: number } {
  const low = values.reduce((a, b) => Math.min(a, b)) / 2;
  const high = values.reduce((a, b) => Math.max(a, b)) / 2;
  return { middle: low + high, half: high - low };
}

/** A few round numbers within `half` of `middle`. */
function ticks(middle: number, half: number): number[] {
  const power = 10 ** Math.floor(Math.log10(half / 2));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= half / 2.5) ?? 10);
  const nearest = Math.round(middle / step);
  const all = [-3, -2, -1, 0, 1, 2, 3].map((offset) =>
    Number(((nearest + offset) * step).toPrecision(14)),
  );
  return all.filter((tick) => Math.abs(tick - middle) < half * 0.88);
}

export function onPlane(figure: Figure): HTMLElement {
  const all = positions(figure);
  const [across, up] = [range(all.map(([x]) => x)), range(all.map(([, y]) => y))];
  const half = Math.min(Math.max(across.half, up.half) * 1.35 || 10, Number.MAX_VALUE);
  const toX = (x: number): number => (SIZE / 2) * (1 + (x - across.middle) / half);
  const toY = (y: number): number => (SIZE / 2) * (1 - (y - up.middle) / half);
  const projection = geoTransform({
    point(x, y) {
      this.stream.point(toX(x), toY(y));
    },
  });
  const grid = [
    ...ticks(across.middle, half).flatMap((x) => [
      svg("path", { class: "grid", d: `M${toX(x)} 0V${SIZE}` }),
      svg("text", { x: toX(x), y: SIZE - 5, "text-anchor": "middle" }, String(x)),
    ]),
    ...ticks(up.middle, half).flatMap((y) => [
      svg("path", { class: "grid", d: `M0 ${toY(y)}H${SIZE}` }),
      svg("text", { x: 5, y: toY(y) - 3 }, String(y)),
    ]),
  ];
  const picture = canvas(`${figure.shapeType} on a plane`, ...grid, ...layers(projection, figure));
  picture.classList.add("flat", "plane");
  return html("div", { class: "pictures" }, captioned(picture, "x to the right, y upwards"));
}
