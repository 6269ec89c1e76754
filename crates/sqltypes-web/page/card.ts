// One reading, as a section of the page.

import * as bindings from "../generated/bindings.js";
import { SqlTypesError, decode } from "../module/index.js";
import { html, type Child } from "./dom.js";
import { faultInText, fieldTable } from "./fields.js";
import { formatList, shortened } from "./formats.js";
import { onGlobe } from "./globe.js";
import { onPlane } from "./plane.js";
import { attempt, type Reading, type Refusal } from "./reading.js";
import type { Figure } from "./shape.js";
import { counted, sentence } from "./text.js";
import { pathTree } from "./tree.js";

interface View {
  facts: string[];
  picture?: Child;
}

function note(kind: "warning" | "error", message: string): HTMLElement {
  return html("p", { class: `note ${kind}` }, sentence(message));
}

function shapeView({ type, bytes }: Reading): View {
  const figure = bindings.figure(type, bytes) as Figure;
  const facts = [figure.shapeType, `SRID ${figure.srid}`, counted(figure.pointCount, "point")];
  if (!figure.isValid) facts.push("not marked valid");
  if (figure.pointCount === 0 && figure.shapeType !== "FULLGLOBE")
    return { facts: [...facts, "empty"] };
  return { facts, picture: type === "geography" ? onGlobe(figure) : onPlane(figure) };
}

function view(reading: Reading, warnings: Set<string>): View {
  const { type, bytes } = reading;
  const onWarning = (warning: string): void => void warnings.add(warning);
  const text = decode(type, bytes, type === "xml" ? { pretty: true, onWarning } : { onWarning });
  if (text === null) return { facts: ["NULL"] };
  if (type === "hierarchyid")
    return { facts: [`level ${text.split("/").length - 2}`], picture: pathTree(text) };
  if (type === "xml")
    return {
      facts: [],
      picture: html("pre", { class: "document", tabindex: 0 }, shortened(text, 50_000)),
    };
  return shapeView(reading);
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

export function card(reading: Reading | Refusal): HTMLElement {
  if ("error" in reading) {
    return section(reading.type, [], note("error", reading.error.message), faultInText(reading));
  }
  const size = counted(reading.bytes.length, "byte");
  const bytes = html("div", {}, html("h3", {}, "The bytes"), fieldTable(reading));
  if (reading.fault)
    return section(
      reading.type,
      ["damaged", size],
      note("error", reading.fault.error.message),
      bytes,
    );

  const warnings = new Set(reading.warnings);
  // Encoding has said all that decoding would.
  const seen = attempt(() =>
    view(reading, reading.wasEncoded && reading.type !== "xml" ? new Set() : warnings),
  );
  const { facts, picture } =
    seen instanceof SqlTypesError ? { facts: [], picture: note("error", seen.message) } : seen;
  const formats = html("div", {}, html("h3", {}, "Formats"), formatList(reading, warnings));
  const notes = [...warnings].map((warning) =>
    note("warning", warning.replace("this format", "WKT")),
  );
  return section(
    reading.type,
    [...facts, size],
    picture,
    ...notes,
    html("div", { class: "details" }, formats, bytes),
  );
}
