// A path as a small tree, from the root down to the node.

import { encode } from "../module/index.js";
import { html } from "./dom.js";
import { counted, hex } from "./text.js";

/** So many levels are shown at each end of a long path. */
const ENDS = 5;

export function pathTree(path: string): HTMLElement {
  const labels = path.split("/").slice(0, -1);
  const lines = labels.map((label, level) => {
    const ancestor = `${labels.slice(0, level + 1).join("/")}/`;
    const bytes = hex(encode("hierarchyid", ancestor) ?? new Uint8Array());
    const name = html(
      "b",
      level === labels.length - 1 ? { "aria-current": "true" } : {},
      label || "root",
    );
    return html("div", {}, name, html("code", {}, ancestor), html("code", {}, `0x${bytes}`));
  });
  const skipped = lines.length - 2 * ENDS;
  if (skipped > 1) lines.splice(ENDS, skipped, html("div", {}, `… ${counted(skipped, "level")}`));
  const tree = lines.reduceRight<HTMLElement | null>(
    (below, line) => html("ul", {}, html("li", {}, line, below)),
    null,
  );
  return html(
    "div",
    { class: "tree", tabindex: 0, role: "group", "aria-label": "The node and its ancestors" },
    tree,
  );
}
