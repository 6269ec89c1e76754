// A reading of the value, as a section of the page.

import * as bindings from "../generated/bindings.js";
import { button, html, type Child } from "./dom.js";
import { fieldTable, markedText } from "./fields.js";
import { formatList, shortened } from "./formats.js";
import { onGlobe } from "./globe.js";
import { Failure, attempt, decode, type Problem, type Warning } from "./library.js";
import { onPlane } from "./plane.js";
import type { Reading, Refusal } from "./reading.js";
import type { Figure } from "./shape.js";
import { counted, sentence } from "./text.js";
import { pathTree } from "./tree.js";

const CLOCKWISE =
  "Its rings run clockwise, so to SQL Server it is all that lies outside them, which is more than a hemisphere.";

const UNMARKED =
  "As geography its rings run clockwise, so it would be all that lies outside them. SQL Server sets a flag on such a value, and these bytes lack it. So they are most likely geometry, which stores its axes the other way round.";
const PARTLY_CLOCKWISE = "Some of its rings run the wrong way round for geography.";

/** What the buttons on a card do. */
export interface Actions {
  /** Turns the switch that reorients on. It is `null` if that is on already. */
  reorient: (() => void) | null;
  /** Turns mending on or off. */
  mend: (mends: boolean) => void;
}

interface View {
  facts: string[];
  picture?: Child;
  notes?: HTMLElement[];
  warnings?: Warning[];
}

function note(kind: "warning" | "error", message: string, ...more: Child[]): HTMLElement {
  return html("p", { class: `note ${kind}` }, sentence(message), ...more);
}

function directionNotes(figure: Figure, { reorient }: Actions): HTMLElement[] {
  const offer = figure.gainsByReorienting && reorient && button("Reorient it", {}, reorient);
  if (figure.isInsideOut && figure.pointCount > 0) {
    return [note("warning", figure.isInsideOutUnmarked ? UNMARKED : CLOCKWISE, " ", offer)];
  }
  return offer ? [note("warning", PARTLY_CLOCKWISE, " ", offer)] : [];
}

function shapeNotes(figure: Figure, { origin }: Reading, actions: Actions): HTMLElement[] {
  const notes = directionNotes(figure, actions);
  const mendButton = (label: string, mends: boolean): HTMLElement =>
    button(label, { class: "mend" }, () => {
      actions.mend(mends);
    });
  if (origin === "reoriented") {
    notes.push(note("warning", "This is the reoriented shape, and not the value that you pasted."));
  }
  if (origin === "mended") {
    const words = "This is the shape made valid, and not the value that you pasted.";
    notes.push(note("warning", words, " ", mendButton("Undo", false)));
  }
  if (figure.flaw || !figure.isMarkedValid) {
    const mark = figure.flaw?.place ? "; the picture has a ring there" : "";
    const words = figure.flaw
      ? `It is not valid: ${figure.flaw.reason}${mark}`
      : "We find no fault in it, but it is not marked valid, and SQL Server goes by the mark";
    notes.push(note("warning", words, " ", mendButton("Make it valid", true)));
  }
  return notes;
}

function shapeView(reading: Reading, actions: Actions): View {
  const figure = bindings.figure(reading.type, reading.bytes) as Figure;
  const facts = [figure.shapeType, `SRID ${figure.srid}`, counted(figure.pointCount, "point")];
  if (!figure.isMarkedValid) facts.push("not marked valid");
  const notes = shapeNotes(figure, reading, actions);
  if (figure.pointCount === 0 && figure.shapeType !== "FULLGLOBE")
    return { facts: [...facts, "empty"], notes };
  const picture = reading.type === "geography" ? onGlobe(figure) : onPlane(figure);
  return { facts, picture, notes };
}

function view(reading: Reading, actions: Actions): View {
  const { type, bytes, origin } = reading;
  const { value, warnings } = decode(type, bytes, type === "xml" ? { pretty: true } : {});
  if (typeof value !== "string") return { facts: ["NULL"] };
  if (type === "hierarchyid")
    return { facts: [`level ${value.split("/").length - 2}`], picture: pathTree(value) };
  if (type === "xml" && value === "") {
    const words = "These bytes are only a header. Either the XML is empty, or it is cut short.";
    return {
      facts: ["no content"],
      notes: warnings.length ? [] : [note("warning", words)],
      warnings,
    };
  }
  if (type === "xml") {
    const picture = html("pre", { class: "document", tabindex: 0 }, shortened(value, 50_000));
    return { facts: [], picture, warnings };
  }
  // Encoding has said all that decoding would.
  return { ...shapeView(reading, actions), warnings: origin === "pasted" ? warnings : [] };
}

function section(type: string, facts: string[], ...children: Child[]): HTMLElement {
  const heading = html(
    "div",
    { class: "heading" },
    html("h2", {}, type),
    html("span", {}, facts.join(" · ")),
  );
  return html("section", { "aria-label": type }, heading, ...children);
}

function bytesPart(reading: Reading): HTMLElement {
  return html("div", {}, html("h3", {}, "The bytes"), fieldTable(reading));
}

function refusalCard({ type, text, error }: Refusal): HTMLElement {
  const place = error.offset === null ? null : markedText(text, error.offset);
  return section(type, [], note("error", error.cause), place);
}

function damagedCard(reading: Reading, problem: Problem): HTMLElement {
  const isCut = problem.kind === "Truncated";
  return section(
    reading.type,
    [isCut ? "cut short" : "damaged", counted(reading.bytes.length, "byte")],
    note("error", problem.cause),
    isCut && markedText(reading.text, Infinity),
    bytesPart(reading),
  );
}

export function card(reading: Reading | Refusal, actions: Actions): HTMLElement {
  if ("error" in reading) return refusalCard(reading);
  if (reading.fault) return damagedCard(reading, reading.fault.error);
  const seen = attempt(() => view(reading, actions));
  const shown: View =
    seen instanceof Failure ? { facts: [], picture: note("error", seen.problem.cause) } : seen;
  const warnings = [...reading.warnings, ...(shown.warnings ?? [])];
  // A shape's own notes say more about these two topics.
  const others = warnings.filter(({ topic }) => topic !== "hemisphere" && topic !== "validity");
  const causes = new Set(others.map((warning) => warning.cause));
  const formats = html("div", {}, html("h3", {}, "Formats"), formatList(reading, causes));
  return section(
    reading.type,
    [...shown.facts, counted(reading.bytes.length, "byte")],
    shown.picture,
    ...(shown.notes ?? []),
    ...[...causes].map((cause) => note("warning", cause)),
    html("div", { class: "details" }, formats, bytesPart(reading)),
  );
}
