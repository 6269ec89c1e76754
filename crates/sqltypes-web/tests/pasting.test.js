// Pastes that have more than a bare value.

import assert from "node:assert/strict";
import { SEATTLE, onPage } from "./on-page.js";

onPage(
  "several values are counted, and can be stepped through",
  async ({ page, paste, copied }) => {
    await paste("POINT (1 2)\nPOINT (3 4)");
    assert.match(await page.textContent("#place"), /^2 values/);
    assert.equal(await copied("WKT"), "POINT (1 2)");
    await page.getByRole("button", { name: "Next" }).click();
    assert.equal(await copied("WKT"), "POINT (3 4)");
    await paste("Node\n----\n0x58\n0x68\n0x78\n\n(3 rows affected)");
    await page.getByRole("button", { name: "Previous" }).click();
    assert.equal(await page.textContent("#place"), "3 values. This is number 3.");
    assert.equal(await copied("Path"), "/3/");
    await paste("0x58");
    assert.equal(await page.isVisible("#stepper"), false);
  },
);

onPage("a grid's row and a constructor are read", async ({ paste, copied }) => {
  assert.deepEqual(await paste(`1\tBothell\t0x${SEATTLE}\tNULL`), ["geography", "geometry"]);
  assert.deepEqual(await paste("geography::STGeomFromText('POINT(1 2)', 4269)"), ["geography"]);
  assert.equal(await copied("EWKT"), "SRID=4269;POINT (1 2)");
});

onPage("a projected point is not said to have swapped axes", async ({ page, paste, copied }) => {
  await page.getByLabel("SRID").fill("EPSG:27700");
  for (const point of ["POINT (530000 180000)", "POINT (40 120)"]) {
    assert.deepEqual(await paste(point), ["geometry"]);
    assert.equal(await copied("EWKT"), `SRID=27700;${point}`);
    assert.match(await page.textContent("#verdict"), /no geography with its SRID\.$/);
  }
});

onPage("base64 that is also hex can be chosen", async ({ page, paste, copied }) => {
  await paste("7E7A");
  await page.getByRole("button", { name: "Read it as base64" }).click();
  assert.equal(await copied("Hex"), "0xEC4EC0");
  await paste("0x5B40");
  assert.equal(await page.isVisible("#base64"), false);
});

onPage(
  "XML that is cut before its first element is not shown as empty",
  async ({ page, paste }) => {
    for (const text of ["0xDFFF01B004F0016100EF000001", "0xDFFF01B004"]) {
      await paste(text);
      assert.match(await page.textContent("[aria-label=xml] .warning"), /cut short/);
      assert.equal(await page.locator(".document").count(), 0);
    }
  },
);
