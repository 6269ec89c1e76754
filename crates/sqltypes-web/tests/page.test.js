// What the page makes of a pasted text.

import assert from "node:assert/strict";
import { test } from "node:test";
import axe from "axe-core";
import { golden } from "./golden.js";
import { SEATTLE, browser, onPage, server } from "./on-page.js";

onPage("any spelling of a point gives both readings, side by side", async ({ page, paste }) => {
  const bytes = Buffer.from(SEATTLE, "hex");
  for (const text of [
    ` '0x${SEATTLE}'\n`,
    `\\x${SEATTLE}`,
    bytes.toString("base64"),
    JSON.stringify(bytes),
    SEATTLE.replace(/..(?!$)/g, "$& "),
    SEATTLE.replace(/.{16}/g, "$&\n"),
  ]) {
    assert.deepEqual(await paste(text), ["geography", "geometry"], text);
    assert.deepEqual(await page.locator("dl > div:first-child code").allTextContents(), [
      "POINT (-122.164644615406 47.7869921906598)",
      "POINT (47.7869921906598 -122.164644615406)",
    ]);
  }
  const [left, right] = await Promise.all(
    (await page.locator("section").all()).map((it) => it.boundingBox()),
  );
  assert.ok(left.y === right.y && left.x + left.width <= right.x);
});

onPage("it says what a text can be", async ({ page, paste }) => {
  for (const [text, types, verdict] of [
    ["0x5B40", ["hierarchyid"], /^This is hierarchyid/],
    ["0x", ["hierarchyid"], /^This is hierarchyid/],
    ["/1/2/", ["hierarchyid"], /^This is hierarchyid/],
    ["POINT (47 -122)", ["geometry"], /not geography.*latitude/],
    [`0x00000000${SEATTLE.slice(8)}`, ["geometry"], /no geography with its SRID/],
    ['{"type":"Point","coordinates":[1,2]}', ["geography", "geometry"], /can be/],
    ["0101000000000000000000F03F0000000000000040", ["geography", "geometry"], /can be/],
    ["FULLGLOBE", ["geography"], /^This is geography/],
    ["POINT EMPTY", ["geography", "geometry"], /can be/],
    ["0xFFFFFFFF", ["geography", "geometry"], /can be/],
    ["0xFFFE3C0061002F003E00", ["xml"], /^This is xml/],
    ["NULL", [], /is NULL/],
    ["0xDFFF01B004F8", ["xml"], /cannot be read/],
    ["<a><b></a>", ["xml"], /cannot be read/],
  ]) {
    assert.deepEqual(await paste(text), types, text);
    assert.match(await page.textContent("#verdict"), verdict, text);
  }
});

onPage("a ring's direction decides which side is filled", async ({ page, paste }) => {
  const filled = () =>
    page
      .locator(".globe .area")
      .evaluate((area) => [150, 290].map((x) => area.isPointInFill(new DOMPoint(x, 150))));
  await paste("POLYGON ((0 0, 20 0, 20 20, 0 20, 0 0))");
  assert.deepEqual(await filled(), [true, false]);
  await paste("POLYGON ((0 0, 0 20, 20 20, 20 0, 0 0))");
  assert.deepEqual(await filled(), [false, true]);
  assert.match(await page.textContent(".warning"), /more than a hemisphere/);
});

onPage("Paris is on land, and with swapped axes at sea", async ({ page, paste }) => {
  const isOnLand = () =>
    page.locator(".globe .land").evaluate((land) => land.isPointInFill(new DOMPoint(150, 150)));
  await paste("POINT (2.35 48.86)");
  assert.equal(await isOnLand(), true);
  await paste("POINT (48.86 2.35)");
  assert.equal(await isOnLand(), false);
});

onPage(
  "a path is a tree, XML is indented, and formats are copied whole",
  async ({ page, paste, copied }) => {
    await paste("0x5B40");
    assert.deepEqual(await page.locator(".tree b").allTextContents(), ["root", "1", "2"]);
    assert.equal(await copied("T-SQL"), "CAST(0x5B40 AS hierarchyid)");
    await paste(`<a><b>${"x".repeat(900)}</b></a>`);
    assert.equal(await page.textContent(".document"), `<a>\n  <b>${"x".repeat(900)}</b>\n</a>`);
    assert.equal(await copied("XML"), `<a><b>${"x".repeat(900)}</b></a>`);
  },
);

onPage("a damaged value shows where it goes wrong", async ({ page, paste }) => {
  assert.deepEqual(await paste(`0x${SEATTLE.slice(0, 30)}`), ["geography"]);
  const [at, bytes, meaning] = await page.locator("tr.fault td").allTextContents();
  assert.deepEqual([at, bytes], ["6", "AE 8B FC 28 BC E4 47 40 67"]);
  assert.match(meaning, /cut short/);
  for (const [text, wrong] of [
    ["0xE6100000010CZE", "Z"],
    ["POINT (1 é)", "é"],
    ["<é>é&x;</é>", "&"],
  ]) {
    await paste(text);
    assert.equal(await page.textContent("mark"), wrong);
  }
});

onPage("pasted text stays text, on the page and in T-SQL", async ({ page, paste, copied }) => {
  const markup = `<img src="x" onerror="alert('$(a)')"/>`;
  for (const text of [`POINT (${markup})`, `/1/${markup}`, markup]) {
    await paste(text);
    assert.equal(await page.locator("img").count(), 0);
  }
  assert.equal(await page.textContent(".document"), markup);
  assert.equal(
    await copied("T-SQL"),
    `CONVERT(xml, N'<img src="x" onerror="alert(''$' + N'(a)'')"/>', 1)`,
  );
});

onPage("the keyboard reaches the examples, the globe and the buttons", async ({ page }) => {
  await page.focus("#value");
  await page.keyboard.press("Tab");
  await page.keyboard.press("Enter");
  const examples = await page.locator("#examples button").count();
  for (let step = 0; step < examples; step++) await page.keyboard.press("Tab");
  const land = () => page.getAttribute(".globe .land", "d");
  const before = await land();
  await page.keyboard.press("ArrowLeft");
  assert.notEqual(await land(), before);
  // The map's two buttons come before the first that copies.
  for (let step = 0; step < 3; step++) await page.keyboard.press("Tab");
  await page.keyboard.press("Space");
  assert.match(await page.evaluate(() => navigator.clipboard.readText()), /^POINT \(-122/);
});

for (const colorScheme of ["light", "dark"]) {
  onPage(
    `each example fits a phone, and passes axe's checks, in ${colorScheme} mode`,
    async ({ page }) => {
      await page.evaluate(axe.source);
      for (const example of await page.locator("#examples button").all()) {
        await example.tap();
        const name = await example.textContent();
        assert.notEqual(await page.locator("section").count(), 0, name);
        assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360, name);
        const { violations } = await page.evaluate(() => window.axe.run());
        assert.deepEqual(
          violations.map((it) => `${it.id}: ${it.nodes[0].html}`),
          [],
          name,
        );
      }
    },
    { colorScheme, viewport: { width: 360, height: 740 }, hasTouch: true, isMobile: true },
  );
}

onPage("every sound golden value is offered as its own type", async ({ page }) => {
  const values = [
    ...golden("spatial").map((row) => ({ ...row, label: row.type })),
    ...golden("hierarchyid").map((row) => ({ ...row, label: "hierarchyid" })),
    ...golden("binxml").map((row) => ({ ...row, label: "xml" })),
    { hex: "F80000000220", label: "hierarchyid" },
  ].filter((row) => !("error" in row));
  const wrong = await page.evaluate(
    (values) =>
      values.flatMap(([hex, label]) => {
        const entry = document.getElementById("value");
        entry.value = `0x${hex}`;
        document.getElementById("type").dispatchEvent(new Event("change"));
        const verdict = document.getElementById("verdict").textContent;
        const isOffered = new RegExp(`^This (is|can be) [a-z ]*${label}`).test(verdict);
        return isOffered ? [] : [`${hex.slice(0, 60)}: ${verdict}`];
      }),
    values.map((row) => [row.hex, row.label]),
  );
  assert.deepEqual(wrong, []);
});

onPage("a value cut short shows its fields so far, and marks its end", async ({ page, paste }) => {
  for (const text of [
    `0x${SEATTLE.slice(0, 31)}`,
    "5hAAAAEMrov8KLzkR0BnqJGJ",
    "5hAAAAEMrov8KLzkR0BnqJG",
    "<Buffer e6 10 00 00 01 0c ae 8b ... 14 more bytes>",
  ]) {
    assert.deepEqual(await paste(text), ["geography"], text);
    assert.match(await page.textContent("#verdict"), /cut short/, text);
    assert.match(await page.textContent("tbody tr"), /SRID 4326/, text);
    assert.equal(await page.textContent(".document"), `${text} `, text);
    assert.equal(await page.textContent("mark"), " ", text);
  }
});

onPage("it reads a cast, a header and a collection of one Feature", async ({ page, paste }) => {
  assert.deepEqual(await paste(`CAST(0x${SEATTLE} AS geometry)`), ["geometry"]);
  assert.equal(await page.textContent("#verdict"), "This is geometry, as its cast says.");
  assert.deepEqual(await paste(`Place\r\n0x${SEATTLE}\r\n`), ["geography", "geometry"]);
  const feature = { type: "Feature", geometry: { type: "Point", coordinates: [1, 2] } };
  const collection = (...features) => JSON.stringify({ type: "FeatureCollection", features });
  await paste(collection(feature));
  assert.equal(await page.textContent("dl code"), "POINT (1 2)");
  await paste(collection(feature, feature));
  assert.match(await page.textContent(".error"), /2 Features; keep one.*sqltypes convert/);
});

onPage("text is encoded with the chosen SRID", async ({ page, paste, copied }) => {
  await page.getByLabel("SRID").fill("27700");
  assert.deepEqual(await paste("POINT (1 2)"), ["geometry"]);
  assert.equal(await copied("EWKT"), "SRID=27700;POINT (1 2)");
  await page.getByLabel("SRID").fill("many");
  assert.match(await page.textContent(".error"), /srid/i);
});

onPage(
  "a clockwise polygon can be reoriented, as text or bytes",
  async ({ page, paste, copied }) => {
    const clockwise = "POLYGON ((0 0, 0 20, 20 20, 0 0))";
    await paste(clockwise);
    for (const text of [clockwise, await copied("Hex")]) {
      await page.getByRole("switch").uncheck();
      await paste(text);
      assert.match(await page.textContent(".warning"), /rings run clockwise/);
      await page.getByRole("button", { name: "Reorient it" }).click();
      assert.equal(await page.getByRole("switch").isChecked(), true);
      assert.equal(await copied("WKT"), "POLYGON ((0 0, 20 20, 0 20, 0 0))");
    }
  },
);

onPage("a question does not end in a full stop", async ({ page, paste }) => {
  await paste("/1/2.5");
  assert.match(await page.textContent(".error"), /`\?$/);
});

onPage("a reload keeps the entry, and the address never has it", async ({ page, paste }) => {
  await paste("POINT (1 2)");
  await page.getByLabel("SRID").fill("4258");
  await page.reload();
  await page.getByText("SRID 4258").first().waitFor();
  assert.equal(await page.inputValue("#value"), "POINT (1 2)");
  assert.equal(page.url(), server.url);
  assert.equal(await page.evaluate(() => localStorage.length), 0);
});

test("a module that does not load is reported", async () => {
  const page = await browser.newPage();
  await page.route("**/sqltypes.wasm", (route) => route.fulfill({ status: 404 }));
  await page.goto(server.url);
  await page.getByText("could not start").waitFor();
  assert.match(await page.textContent("#verdict"), /status 404/);
  await page.close();
});
