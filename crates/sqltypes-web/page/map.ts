// A geography close up, on a map that zooms.

import { geoAzimuthalEqualArea, geoTransform, type GeoProjection } from "d3-geo";
import { button, html } from "./dom.js";
import type { Focus } from "./focus.js";
import { SIZE, canvas, layer, layers, type Figure } from "./shape.js";
import { counted, distance } from "./text.js";
import { SPHERE, coarseWorld, fineWorld } from "./world.js";

const EARTH_METRES = 6_371_000;

// A radius is the angle, in radians, from the map's centre to its side.
const AROUND_A_POINT = 0.05;
const SMALLEST = 1e-10;
const WHOLE_WORLD = Math.PI;
/** Closer than this, the outlines are so rough that they would mislead. */
const CLOSEST_WITH_LAND = 0.006;
const WIDEST_PART = 1.2;
const ZOOM_STEP = 2.5;

function projectionFor({ centre }: Focus, radius: number): GeoProjection {
  return geoAzimuthalEqualArea()
    .precision(0.1)
    .rotate([-centre[0], -centre[1]])
    .translate([SIZE / 2, SIZE / 2])
    .scale((SIZE / 2 - 1) / (2 * Math.sin(radius / 2)))
    .clipExtent([
      [-2, -2],
      [SIZE + 2, SIZE + 2],
    ]);
}

/** D3 takes positions within six metres for the same one, so a small shape is drawn as if flat. */
function flatLayers(projection: GeoProjection, figure: Figure): SVGPathElement[] {
  const flat = geoTransform({
    point(longitude, latitude) {
      const [x, y] = projection([longitude, latitude]) ?? [0, 0];
      this.stream.point(x, y);
    },
  });
  const all = layers(flat, figure);
  const [area] = all;
  const frame = figure.isInsideOut ? `M0 0H${SIZE}V${SIZE}H0Z` : "";
  area?.setAttribute("d", frame + (area.getAttribute("d") ?? ""));
  area?.setAttribute("fill-rule", "evenodd");
  return all;
}

function scene(figure: Figure, focus: Focus, radius: number): SVGPathElement[] {
  const projection = projectionFor(focus, radius);
  const world = radius > WIDEST_PART ? coarseWorld : fineWorld;
  const background = radius < CLOSEST_WITH_LAND ? [] : world(projection);
  if (figure.shapeType === "FULLGLOBE") return [...background, layer(projection, "area", SPHERE)];
  const isSmall = focus.farParts === 0 && focus.reach < CLOSEST_WITH_LAND;
  return [...background, ...(isSmall ? flatLayers : layers)(projection, figure)];
}

function caption({ farParts }: Focus, radius: number): string {
  if (radius === WHOLE_WORLD) return "The whole world";
  const width = `A map ${distance(2 * radius * EARTH_METRES)} wide`;
  return farParts === 0 ? width : `${width}, with ${counted(farParts, "part")} further off`;
}

function allowed(radius: number): number {
  return radius > WIDEST_PART ? WHOLE_WORLD : Math.max(radius, SMALLEST);
}

export function closeUp(figure: Figure, focus: Focus): HTMLElement {
  const picture = canvas(`${figure.shapeType} on a map`);
  const words = html("span", { "aria-live": "polite" });
  let radius = 0;
  const zoomTo = (wanted: number): void => {
    radius = allowed(wanted);
    picture.replaceChildren(...scene(figure, focus, radius));
    picture.classList.toggle("flat", radius !== WHOLE_WORLD);
    words.textContent = caption(focus, radius);
  };
  if (figure.pointCount === 0) zoomTo(WHOLE_WORLD);
  else zoomTo(focus.reach < 1e-12 ? AROUND_A_POINT : focus.reach * 1.3);
  const zoomIn = button("+", { "aria-label": "Zoom in" }, () => {
    zoomTo(Math.min(radius / ZOOM_STEP, WIDEST_PART));
  });
  const zoomOut = button("−", { "aria-label": "Zoom out" }, () => {
    zoomTo(radius * ZOOM_STEP);
  });
  const zoom = html("div", { class: "zoom" }, zoomIn, zoomOut);
  return html("figure", {}, picture, zoom, html("figcaption", {}, words));
}
