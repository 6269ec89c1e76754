// Where a map of a geography looks.

import { geoCentroid, geoDistance } from "d3-geo";
import { positions, type Figure, type Position } from "./shape.js";

/** A circle on the globe. */
export interface Circle {
  centre: Position;
  /** In radians. */
  reach: number;
}

export interface Focus extends Circle {
  /** How many polygons, lines and points are left outside it. */
  farParts: number;
}

/** A part is near the main one if it lies within this many times that one's reach. */
const NEAR = 3;

export function circleAround(all: Position[]): Circle {
  const middle = geoCentroid({ type: "MultiPoint", coordinates: all });
  const centre = middle.some(Number.isNaN) ? (all[0] ?? [0, 20]) : middle;
  return { centre, reach: all.reduce((most, at) => Math.max(most, geoDistance(centre, at)), 0) };
}

interface Part extends Circle {
  positions: Position[];
}

function partsOf({ points, lines, polygons }: Figure): Part[] {
  const all = [...polygons.map((rings) => rings.flat()), ...lines, ...points.map((at) => [at])];
  return all.map((positions) => ({ positions, ...circleAround(positions) }));
}

/** The largest part, or the largest of those that are around the shape's flaw. */
function mainPart(parts: Part[], flaw: Position | null): Part | undefined {
  const isAround = (part: Part): boolean =>
    !flaw || geoDistance(part.centre, flaw) <= part.reach * 1.01 + 1e-7;
  return parts
    .filter(isAround)
    .reduce<Part | undefined>(
      (most, part) => (most && most.reach >= part.reach ? most : part),
      undefined,
    );
}

/** The whole shape, unless far parts such as overseas territories would shrink the rest to a dot. */
export function focusOf(figure: Figure): Focus {
  const whole = { ...circleAround(positions(figure)), farParts: 0 };
  if (figure.polygons.length < 2) return whole;
  const parts = partsOf(figure);
  const main = mainPart(parts, figure.flaw?.place ?? null);
  if (!main) return whole;
  const near = parts.filter(
    (part) => part === main || geoDistance(part.centre, main.centre) <= NEAR * main.reach,
  );
  const shown = circleAround(near.flatMap((part) => part.positions));
  const isWorthIt = whole.reach > 0.5 && whole.reach > NEAR * shown.reach;
  const farParts = parts.length - near.length;
  return isWorthIt ? { ...shown, farParts } : whole;
}
