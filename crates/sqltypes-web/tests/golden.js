// The rows of the golden files that have bytes.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";

export function golden(name) {
  const file = new URL(`../../../tests/golden/${name}.jsonl`, import.meta.url);
  const rows = readFileSync(file, "utf8")
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
  const decided = rows.filter((row) => "hex" in row && !row.either);
  assert.ok(decided.length > 50);
  return decided.map((row) => ({ ...row, bytes: Buffer.from(row.hex, "hex") }));
}
