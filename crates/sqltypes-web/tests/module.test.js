// The built module in Node, against the golden files.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { site } from "../scripts/site.js";
import { golden } from "./golden.js";

const module = await import(pathToFileURL(join(site, "sqltypes.js")));
const { decode, encode, inspect, SqlTypesError } = module;
const SEATTLE = "E6100000010CAE8BFC28BCE4474067A89189898A5EC0";
const quiet = { onWarning() {} };
const hex = (bytes) => Buffer.from(bytes).toString("hex").toUpperCase();

test("it exports little, and is small", () => {
  assert.deepEqual(Object.keys(module), ["SqlTypesError", "decode", "encode", "inspect"]);
  const size = (name) => gzipSync(readFileSync(join(site, name))).length;
  const total = size("sqltypes.wasm") + size("sqltypes.js");
  assert.ok(total < 500_000, `${total} bytes`);
});

test("shapes give the server's WKB", () => {
  for (const row of golden("spatial").filter((row) => row.wkb)) {
    assert.equal(hex(decode(row.type, row.bytes, { to: "mssql-wkb" })), row.wkb, row.id);
  }
});

test("paths go both ways", () => {
  for (const row of golden("hierarchyid").filter((row) => "path" in row && !row.error)) {
    assert.equal(decode("hierarchyid", row.bytes), row.path);
    assert.equal(hex(encode("hierarchyid", row.path)), row.hex);
  }
});

test("documents give their text", () => {
  for (const row of golden("binxml").filter((row) => "xml" in row)) {
    assert.equal(decode("xml", row.bytes, quiet), row.xml, row.id);
  }
});

test("a value is a Buffer, a part of one, or any spelling", () => {
  const bytes = Buffer.from(SEATTLE, "hex");
  const within = Buffer.concat([Buffer.alloc(3), bytes, Buffer.alloc(3)]).subarray(3, -3);
  for (const value of [
    bytes,
    within,
    `0x${SEATTLE}`,
    bytes.toString("base64"),
    JSON.stringify(bytes),
  ]) {
    assert.equal(decode("geography", value), "POINT (-122.164644615406 47.7869921906598)");
  }
  assert.equal(decode("geography", bytes, { to: "y" }), 47.7869921906598);
  assert.equal(hex(encode("geography", "POINT (-122.164644615406 47.7869921906598)")), SEATTLE);
  assert.equal(decode("xml", null), null);
  assert.equal(encode("geometry", null), null);
});

test("a warning is heard, with options in camel case", () => {
  const warnings = [];
  const line = encode("geography", "LINESTRING (170 0, -170 0)");
  decode("geography", line, { to: "geojson", onWarning: (it) => warnings.push(it) });
  assert.match(warnings.join(), /antimeridian.*cutAntimeridian/);
});

test("an error names its kind and its place", () => {
  assert.throws(() => encode("hierarchyid", "/1/x/"), {
    name: "SqlTypesError",
    kind: "Syntax",
    offset: 3,
  });
  assert.throws(() => encode("xml", "<a>\uD800</a>"), { kind: "Syntax" });
  for (const wrong of [
    () => decode("geografy", SEATTLE),
    () => decode(undefined, SEATTLE),
    () => decode("geography", 7),
    () => decode("geography", SEATTLE, "wkb"),
    () => decode("geography", SEATTLE, null),
    () => decode("geography", SEATTLE, { format: "wkb" }),
    () => decode("geography", SEATTLE, { pretty: true }),
    () => decode("geography", null, { to: "path" }),
    () => encode("geography", "POINT (1 2)", { srid: 4326.5 }),
  ]) {
    assert.throws(wrong, { kind: "InvalidArgument" }, String(wrong));
  }
});

test("inspect lists the fields up to the fault", () => {
  const { fields, fault } = inspect("geography", SEATTLE.slice(0, 30));
  assert.deepEqual(
    fields.map(({ start, end }) => [start, end]),
    [
      [0, 4],
      [4, 5],
      [5, 6],
    ],
  );
  assert.deepEqual([fault.start, fault.error.kind], [6, "Truncated"]);
  assert.equal(inspect("geography", SEATTLE).fault, null);
});

// Lengths have 32 bits here, so a count that is harmless elsewhere could wrap around.
test("huge counts are refused, and never trap", () => {
  const counts = [
    "FFFFFF7F",
    "FFFFFFFF",
    "00000010",
    "01000020",
    "00000080",
    "8080808010",
    "FFFFFFFFFFFFFFFF7F",
  ];
  const short = (name) =>
    golden(name).filter((row, index) => row.bytes.length < 120 && index % 8 === 0);
  for (const row of [...short("spatial"), ...short("binxml")]) {
    for (let at = 0; at < row.bytes.length; at++) {
      for (const count of counts) {
        const bytes = Buffer.from(row.bytes);
        bytes.write(count, at, "hex");
        try {
          decode(row.type ?? "xml", bytes, quiet);
        } catch (error) {
          assert.ok(error instanceof SqlTypesError, `${hex(bytes)}: ${error}`);
        }
      }
    }
  }
  assert.throws(() => decode("geometry", "00000000010400000010"), { kind: "Truncated" });
  assert.throws(() => decode("xml", "DFFF01B0041181808080106100"), { kind: "Truncated" });
});
