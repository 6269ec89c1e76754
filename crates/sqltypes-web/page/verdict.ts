// The sentence that says what a pasted text is.

import * as bindings from "../generated/bindings.js";
import { isGood, problemOf, read, type Choices, type Reading, type Refusal } from "./reading.js";

function whyNotGeography(text: string, choices: Choices): string {
  const reading = read("geography", text, choices);
  const problem = problemOf(reading);
  if (!problem) return "SQL Server has no geography with its SRID.";
  // An explanation follows a semicolon. It is about mending text, and ends by suggesting geometry.
  const isText = "error" in reading;
  const [cause = ""] = problem.cause.split(isText ? ", or the value" : ";");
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
  if (types.join() === "geometry") return `This is geometry. ${whyNotGeography(text, choices)}`;
  if (types.length === 1) return `This is ${types.join()}.`;
  const reason =
    "origin" in first && first.origin === "encoded"
      ? "Take the one that your column is."
      : "The bytes do not say which; the column's type does.";
  return `This can be ${types.join(" or ")}. ${reason}`;
}
