// The page's pictures of shapes.

import assert from "node:assert/strict";
import { onPage } from "./on-page.js";

const MAP = "[aria-label$='on a map']";

function box(page, selector) {
  return page.locator(selector).evaluate((path) => {
    const { x, y, width, height } = path.getBBox();
    return { x: x + width / 2, y: y + height / 2, width };
  });
}

function caption(page) {
  return page.locator("figcaption").nth(1).textContent();
}

onPage("a polygon one metre wide has edges, and a map in metres", async ({ page, paste }) => {
  const fills = () =>
    page
      .locator(`${MAP} .area`)
      .evaluate((area) => [150, 5].map((x) => area.isPointInFill(new DOMPoint(x, 150))));
  await paste("POLYGON ((10 0, 10.000009 0, 10.000009 0.000009, 10 0.000009, 10 0))");
  assert.ok((await box(page, `${MAP} .line`)).width > 100);
  assert.match(await caption(page), /^A map [12](\.\d)? m wide$/);
  assert.deepEqual(await fills(), [true, false]);
  await paste("POLYGON ((10 0, 10 0.000009, 10.000009 0.000009, 10.000009 0, 10 0))");
  assert.deepEqual(await fills(), [false, true]);
});

onPage("a circle is round whichever way it runs", async ({ page, paste }) => {
  for (const arcs of ["0 0, 1 1, 2 0, 1 -1, 0 0", "0 0, 1 -1, 2 0, 1 1, 0 0"]) {
    await paste(`CURVEPOLYGON (CIRCULARSTRING (${arcs}))`);
    const path = await page.getAttribute(`${MAP} .line`, "d");
    assert.ok(path.split("L").length > 40, arcs);
  }
});

onPage("the map shows a country's mainland, and counts its far parts", async ({ page, paste }) => {
  const square = (x, y, side) =>
    `((${x} ${y}, ${x + side} ${y}, ${x + side} ${y + side}, ${x} ${y + side}, ${x} ${y}))`;
  await paste(`MULTIPOLYGON (${square(-54, 2, 3)}, ${square(-2, 43, 8)}, ${square(55, -21, 1)})`);
  assert.match(await caption(page), /^A map 1,\d00 km wide, with 2 parts further off$/);
});

onPage("a point's map has borders, and zooms", async ({ page, paste }) => {
  await paste("POINT (7.59 47.56)");
  assert.equal(await caption(page), "A map 640 km wide");
  assert.ok((await box(page, `${MAP} .border`)).width > 200);
  await page.getByRole("button", { name: "Zoom in" }).click();
  assert.equal(await caption(page), "A map 250 km wide");
  for (let step = 0; step < 5; step++) await page.getByRole("button", { name: "Zoom out" }).click();
  assert.equal(await caption(page), "The whole world");
});

onPage("a shape that is not valid says why, and is marked there", async ({ page, paste }) => {
  await page.selectOption("#type", "geometry");
  await paste("POLYGON ((0 0, 2 2, 2 0, 0 2, 0 0))");
  assert.match(await page.textContent(".warning"), /not valid: two edges cross/);
  const { x, y } = await box(page, ".flaw");
  assert.deepEqual([x, y].map(Math.round), [150, 150]);
});

onPage("a flaw in a far part is in view, and far points are counted", async ({ page, paste }) => {
  const mainland = "POLYGON ((-2 43, 6 43, 6 51, -2 51, -2 43))";
  const bowTie = "POLYGON ((55 -21, 56 -20, 56 -21, 55 -20, 55 -21))";
  await paste(
    `GEOMETRYCOLLECTION (${mainland}, ${bowTie}, POINT (-54 2), LINESTRING (165 -21, 166 -22))`,
  );
  assert.match(await caption(page), /with 3 parts further off$/);
  const { x, y } = await box(page, `${MAP} .flaw`);
  assert.ok(
    [x, y].every((at) => at > 100 && at < 200),
    `${x} ${y}`,
  );
});
