// The sea, the land and the borders behind a geography.

import { geoGraticule10, type GeoPermissibleObjects, type GeoProjection } from "d3-geo";
import { feature, mesh } from "topojson-client";
import type { GeometryCollection, Topology } from "topojson-specification";
import fineAtlas from "world-atlas/countries-50m.json";
import coarseAtlas from "world-atlas/land-110m.json";
import { layer } from "./shape.js";

type Atlas = Topology<{ land: GeometryCollection; countries: GeometryCollection }>;

export const SPHERE = { type: "Sphere" } as const;

const coarse = coarseAtlas as unknown as Atlas;
const fine = fineAtlas as unknown as Atlas;
const COARSE_LAND = feature(coarse, coarse.objects.land);
const FINE_LAND = feature(fine, fine.objects.land);
const BORDERS = mesh(fine, fine.objects.countries, (one, other) => one !== other);

function background(projection: GeoProjection, land: GeoPermissibleObjects): SVGPathElement[] {
  return [
    layer(projection, "sea", SPHERE),
    layer(projection, "land", land),
    layer(projection, "grid", geoGraticule10()),
  ];
}

/** This is quick enough to draw while the globe is dragged. */
export function coarseWorld(projection: GeoProjection): SVGPathElement[] {
  return background(projection, COARSE_LAND);
}

export function fineWorld(projection: GeoProjection): SVGPathElement[] {
  return [...background(projection, FINE_LAND), layer(projection, "border", BORDERS)];
}
