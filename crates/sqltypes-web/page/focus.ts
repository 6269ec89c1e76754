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
  /** How many polygons are left outside it. */
  farParts: number;
}

/** A part is near the largest one if it lies within this many times that one's reach. */
const NEAR = 3;

export function circleAround(all: Position[]): Circle {
  const middle = geoCentroid({ type: "MultiPoint", coordinates: all });
  const centre = middle.some(Number.isNaN) ? (all[0] ?? [0, 20]) : middle;
  return { centre, reach: all.reduce((most, at) => Math.max(most, geoDistance(centre, at)), 0) };
}

/** The whole shape, unless far parts such as overseas territories would shrink the rest to a dot. */
export function focusOf(figure: Figure): Focus {
  const whole = { ...circleAround(positions(figure)), farParts: 0 };
  if (figure.polygons.length < 2) return whole;
  const parts = figure.polygons.map((rings) => ({ rings, ...circleAround(rings.flat()) }));
  const largest = parts.reduce((most, part) => (part.reach > most.reach ? part : most));
  const near = parts.filter(
    (part) => geoDistance(part.centre, largest.centre) <= NEAR * largest.reach,
  );
  const main = circleAround(near.flatMap((part) => part.rings.flat()));
  const isWorthIt = whole.reach > 0.5 && whole.reach > NEAR * main.reach;
  return isWorthIt ? { ...main, farParts: parts.length - near.length } : whole;
}
