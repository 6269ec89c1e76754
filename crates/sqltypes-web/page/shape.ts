// What the globe and the plane both draw.

import {
  geoPath,
  type GeoPermissibleObjects,
  type GeoProjection,
  type GeoStreamWrapper,
} from "d3-geo";
import { html, svg, type Child } from "./dom.js";

export type Position = [number, number];

/** As src/figure.rs gives it. */
export interface Figure {
  shapeType: string;
  srid: number;
  pointCount: number;
  isMarkedValid: boolean;
  /** Whether it is the larger side of its rings, on the globe. */
  isInsideOut: boolean;
  /** Whether it is that although it lacks the flag that SQL Server would give it. */
  isInsideOutUnmarked: boolean;
  gainsByReorienting: boolean;
  /** How far the edges that stand for its arcs stray from them, if it has any. */
  arcTolerance: number | null;
  /** Why it is not valid, and where. */
  flaw: { reason: string; place: Position | null } | null;
  points: Position[];
  lines: Position[][];
  polygons: Position[][][];
}

/** The side of a picture, in its own units. */
export const SIZE = 300;

export function positions({ points, lines, polygons }: Figure): Position[] {
  return points.concat(lines.flat(), polygons.flat(2));
}

export function layer(
  projection: GeoProjection | GeoStreamWrapper,
  name: string,
  shape: GeoPermissibleObjects,
  radius = 4.5,
): SVGPathElement {
  return svg("path", { class: name, d: geoPath(projection).pointRadius(radius)(shape) ?? "" });
}

export function flawMarks(
  projection: GeoProjection | GeoStreamWrapper,
  { flaw }: Figure,
): SVGPathElement[] {
  return flaw?.place
    ? [layer(projection, "flaw", { type: "Point", coordinates: flaw.place }, 9)]
    : [];
}

export function layers(
  projection: GeoProjection | GeoStreamWrapper,
  figure: Figure,
): SVGPathElement[] {
  const paths = figure.lines.concat(figure.polygons.flat());
  // The vertices that stand in for an arc are not the shape's own, so they get no dots.
  const hasArcs = positions(figure).length > figure.pointCount;
  const corners = figure.pointCount <= 60 && !hasArcs ? paths.flat() : [];
  return [
    // Each polygon is clipped apart, or one that is inside out would hide the others.
    layer(projection, "area", {
      type: "GeometryCollection",
      geometries: figure.polygons.map((coordinates) => ({ type: "Polygon", coordinates })),
    }),
    layer(projection, "line", { type: "MultiLineString", coordinates: paths }),
    layer(projection, "corner", { type: "MultiPoint", coordinates: corners }, 2.2),
    layer(projection, "point", { type: "MultiPoint", coordinates: figure.points }),
    ...flawMarks(projection, figure),
  ];
}

export function canvas(label: string, ...children: Child[]): SVGSVGElement {
  return svg(
    "svg",
    { viewBox: `0 0 ${SIZE} ${SIZE}`, role: "img", "aria-label": label },
    ...children,
  );
}

export function captioned(picture: SVGSVGElement, caption: string): HTMLElement {
  return html("figure", {}, picture, html("figcaption", {}, caption));
}
