// Geography: on a globe that can be turned, and close up.

import {
  geoAzimuthalEqualArea,
  geoCentroid,
  geoDistance,
  geoGraticule10,
  geoOrthographic,
  type GeoProjection,
} from "d3-geo";
import { feature } from "topojson-client";
import type { Topology } from "topojson-specification";
import atlas from "world-atlas/land-110m.json";
import { html } from "./dom.js";
import {
  SIZE,
  canvas,
  captioned,
  layer,
  layers,
  positions,
  type Figure,
  type Position,
} from "./shape.js";

const topology = atlas as unknown as Topology;
const LAND = Object.values(topology.objects).map((object) => feature(topology, object));
const EARTH_KM = 6371;
/** In radians: how far the view of a point reaches, and below what the outlines would mislead. */
const AROUND_A_POINT = 0.22;
const TOO_CLOSE_FOR_LAND = 0.02;
const TURNS: Record<string, Position> = {
  ArrowLeft: [15, 0],
  ArrowRight: [-15, 0],
  ArrowUp: [0, -15],
  ArrowDown: [0, 15],
};

function scene(projection: GeoProjection, figure: Figure, withLand = true): SVGPathElement[] {
  const sphere = { type: "Sphere" } as const;
  const world = withLand
    ? [layer(projection, "sea", sphere), ...LAND.map((land) => layer(projection, "land", land))]
    : [];
  const whole = figure.shapeType === "FULLGLOBE" ? [layer(projection, "area", sphere)] : [];
  return [
    ...world,
    layer(projection, "grid", geoGraticule10()),
    ...whole,
    ...layers(projection, figure),
  ];
}

function globe(figure: Figure, centre: Position, reach: number): SVGSVGElement {
  const projection = geoOrthographic()
    .precision(0.1)
    .translate([SIZE / 2, SIZE / 2])
    .scale(SIZE / 2 - 1)
    .rotate([-centre[0], -centre[1]]);
  const picture = canvas(`${figure.shapeType} on a globe; the arrow keys turn it`);
  const turn = ([east, north]: Position): void => {
    const [longitude, latitude] = projection.rotate();
    projection.rotate([longitude + east, Math.max(-90, Math.min(90, latitude + north))]);
    const ring =
      reach < 0.05 && figure.pointCount > 0
        ? [layer(projection, "ring", { type: "Point", coordinates: centre }, 12)]
        : [];
    picture.replaceChildren(...scene(projection, figure), ...ring);
  };
  picture.classList.add("globe");
  picture.tabIndex = 0;
  picture.addEventListener("keydown", (event) => {
    const step = TURNS[event.key];
    if (!step) return;
    event.preventDefault();
    turn(step);
  });
  picture.addEventListener("pointerdown", (event) => {
    picture.setPointerCapture(event.pointerId);
  });
  picture.addEventListener("pointermove", (event) => {
    if (picture.hasPointerCapture(event.pointerId))
      turn([event.movementX / 2, -event.movementY / 2]);
  });
  turn([0, 0]);
  return picture;
}

/** Within `reach` of the centre. A wide shape gets the whole world, its far side too. */
function closeUp(figure: Figure, centre: Position, reach: number): HTMLElement {
  const radius = reach > 0.9 ? Math.PI : Math.max(reach * 1.3, 1e-8);
  const projection = geoAzimuthalEqualArea()
    .precision(0.1)
    .rotate([-centre[0], -centre[1]])
    .translate([SIZE / 2, SIZE / 2])
    .scale((SIZE / 2 - 1) / (2 * Math.sin(radius / 2)))
    .clipExtent([
      [-2, -2],
      [SIZE + 2, SIZE + 2],
    ]);
  const picture = canvas(
    `${figure.shapeType} on a map`,
    ...scene(projection, figure, radius > TOO_CLOSE_FOR_LAND),
  );
  if (radius === Math.PI) return captioned(picture, "The whole world");
  picture.classList.add("flat");
  const width = (2 * radius * EARTH_KM).toLocaleString("en", { maximumSignificantDigits: 2 });
  return captioned(picture, `About ${width} km across`);
}

export function onGlobe(stored: Figure): HTMLElement {
  // SQL Server has a ring's inside on its left, and d3 on its right.
  const figure = {
    ...stored,
    polygons: stored.polygons.map((rings) => rings.map((ring) => ring.toReversed())),
  };
  const all = positions(figure);
  const middle = geoCentroid({ type: "MultiPoint", coordinates: all });
  const centre = middle.some(Number.isNaN) ? (all[0] ?? [0, 20]) : middle;
  const reach = all.reduce((most, at) => Math.max(most, geoDistance(centre, at)), 0);
  const closeReach = all.length === 0 ? Math.PI : reach < 1e-12 ? AROUND_A_POINT : reach;
  return html(
    "div",
    { class: "pictures" },
    captioned(globe(figure, centre, reach), "Drag to turn"),
    closeUp(figure, centre, closeReach),
  );
}
