// A geography on a globe that can be turned, beside its map.

import { geoOrthographic, type GeoProjection } from "d3-geo";
import { html } from "./dom.js";
import { circleAround, focusOf, type Circle } from "./focus.js";
import { closeUp } from "./map.js";
import {
  SIZE,
  canvas,
  captioned,
  flawMarks,
  layer,
  layers,
  positions,
  type Figure,
  type Position,
} from "./shape.js";
import { SPHERE, coarseWorld } from "./world.js";

// A shape that reaches less far than the first, in radians, gets a ring around it. Below the second
// it is drawn as a dot, since D3 may take the wrong side of so small a polygon.
const HARD_TO_FIND = 0.05;
const A_DOT = 0.001;
const TURNS: Record<string, Position> = {
  ArrowLeft: [15, 0],
  ArrowRight: [-15, 0],
  ArrowUp: [0, -15],
  ArrowDown: [0, 15],
};

function shapeLayers(projection: GeoProjection, figure: Figure, around: Circle): SVGPathElement[] {
  if (figure.shapeType === "FULLGLOBE") return [layer(projection, "area", SPHERE)];
  const centre = { type: "Point", coordinates: around.centre } as const;
  const ring = around.reach < HARD_TO_FIND ? [layer(projection, "ring", centre, 12)] : [];
  if (around.reach >= A_DOT) return [...layers(projection, figure), ...ring];
  const outside = figure.isInsideOut ? [layer(projection, "area", SPHERE)] : [];
  return [
    ...outside,
    layer(projection, "point", centre),
    ...ring,
    ...flawMarks(projection, figure),
  ];
}

function globe(figure: Figure, centre: Position): SVGSVGElement {
  const around = circleAround(positions(figure));
  const projection = geoOrthographic()
    .precision(0.1)
    .translate([SIZE / 2, SIZE / 2])
    .scale(SIZE / 2 - 1)
    .rotate([-centre[0], -centre[1]]);
  const picture = canvas(`${figure.shapeType} on a globe; the arrow keys turn it`);
  const turn = ([east, north]: Position): void => {
    const [longitude, latitude] = projection.rotate();
    projection.rotate([longitude + east, Math.max(-90, Math.min(90, latitude + north))]);
    picture.replaceChildren(...coarseWorld(projection), ...shapeLayers(projection, figure, around));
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

export function onGlobe(stored: Figure): HTMLElement {
  // SQL Server has a ring's inside on its left, and d3 on its right.
  const figure = {
    ...stored,
    polygons: stored.polygons.map((rings) => rings.map((ring) => ring.toReversed())),
  };
  const focus = focusOf(figure);
  return html(
    "div",
    { class: "pictures" },
    captioned(globe(figure, figure.flaw?.place ?? focus.centre), "Drag to turn"),
    closeUp(figure, focus),
  );
}
