// The sentence that says what a pasted text is.

import * as bindings from "../generated/bindings.js";
import { Failure, attempt } from "./library.js";
import type { Figure } from "./shape.js";
import { isGood, problemOf, read, type Choices, type Reading, type Refusal } from "./reading.js";

/** A projected SRID explains a point that is off the globe better than its coordinates do. */
function hasProjectedSrid(geometry: Reading | Refusal): boolean {
  if ("error" in geometry || geometry.fault) return false;
  const figure = attempt(() => bindings.figure("geometry", geometry.bytes) as Figure);
  return (
    !(figure instanceof Failure) && figure.srid !== 0 && !bindings.mayBeGeographySrid(figure.srid)
  );
}

function whyNotGeography(geometry: Reading | Refusal, text: string, choices: Choices): string {
  const reading = read("geography", text, choices);
  const problem = problemOf(reading);
  if (!problem || hasProjectedSrid(geometry)) return "SQL Server has no geography with its SRID.";
  // An explanation follows a semicolon. It is about mending text, and ends by suggesting geometry.
  const isText = "error" in reading;
  const [cause = ""] = problem.cause.split(isText ? /(?:, or|;) the value/ : ";");
  return `It is not geography: ${cause}.`;
}

/** `isTypeChosen` says that the person has picked the type, and the page has not guessed it. */
export function verdict(
  readings: (Reading | Refusal)[],
  text: string,
  choices: Choices,
  isTypeChosen: boolean,
): string {
  const [first] = readings;
  if (!first) return "Paste a value, or try an example.";
  const problem = problemOf(first);
  if (problem?.kind === "Null") return "This is NULL.";
  const isTypeKnown = isTypeChosen || bindings.isCast(text);
  const types = readings.filter(isGood).map((reading) => reading.type);
  if (types.length === 0) {
    const reason = problem?.kind === "Truncated" ? ", since it is cut short" : "";
    if (isTypeKnown) return `This cannot be read as ${first.type}${reason}.`;
    const likeness = "bytes" in first ? ` It is most like ${first.type}.` : "";
    return `This cannot be read${reason}.${likeness}`;
  }
  if (isTypeChosen) return `Read as ${first.type}.`;
  if (isTypeKnown) return `This is ${first.type}, as its cast says.`;
  const geometry = readings.find((reading) => reading.type === "geometry");
  if (geometry && types.join() === "geometry") {
    return `This is geometry. ${whyNotGeography(geometry, text, choices)}`;
  }
  if (types.join() === "geometry,geography") {
    return "This can be geometry or geography. Its flags fit only geometry, so that is likelier.";
  }
  if (types.length === 1) return `This is ${types.join()}.`;
  const reason = bindings.isForEncoding(first.type, text)
    ? "Take the one that your column is."
    : "The bytes do not say which; the column's type does.";
  return `This can be ${types.join(" or ")}. ${reason}`;
}
