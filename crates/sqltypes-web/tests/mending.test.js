// Reorienting a shape, and making it valid.

import assert from "node:assert/strict";
import { onPage } from "./on-page.js";

const BOW_TIE = "POLYGON ((0 0, 2 2, 2 0, 0 2, 0 0))";

onPage(
  "a shape is made valid, as text or bytes, and that can be undone",
  async ({ page, paste, copied }) => {
    await page.selectOption("#type", "geometry");
    await paste(BOW_TIE);
    const stored = await copied("Hex");
    for (const text of [BOW_TIE, stored]) {
      await paste(text);
      await page.getByRole("button", { name: "Make it valid" }).click();
      assert.equal(
        await copied("WKT"),
        "MULTIPOLYGON (((0 0, 1 1, 0 2, 0 0)), ((2 2, 1 1, 2 0, 2 2)))",
      );
      assert.equal(await page.locator(".flaw").count(), 0);
      assert.notEqual(await copied("Hex"), stored);
      await page.getByRole("button", { name: "Undo" }).click();
      assert.equal(await copied("Hex"), stored);
    }
    await paste("CURVEPOLYGON (COMPOUNDCURVE (CIRCULARSTRING (0 0, 2 2, 4 0), (4 0, 2 5, 0 0)))");
    await page.getByRole("button", { name: "Make it valid" }).click();
    await page.getByText("Its arcs have become edges").waitFor();
  },
);

onPage(
  "a stored polygon with one clockwise part is reoriented",
  async ({ page, paste, copied }) => {
    await page.selectOption("#type", "geography");
    await paste("MULTIPOLYGON (((0 0, 0 1, 1 1, 0 0)), ((5 5, 6 5, 6 6, 5 5)))");
    await paste(await copied("Hex"));
    await page.getByRole("button", { name: "Reorient it" }).click();
    assert.equal(
      await copied("WKT"),
      "MULTIPOLYGON (((0 0, 1 1, 0 1, 0 0)), ((5 5, 6 5, 6 6, 5 5)))",
    );
  },
);

onPage(
  "a geometry with SRID 4326 comes first, and the geography says why",
  async ({ page, paste, copied }) => {
    await paste("geometry::STGeomFromText('POLYGON ((0 0, 4 0, 4 4, 0 0))', 4326)");
    assert.deepEqual(await paste(await copied("Hex")), ["geometry", "geography"]);
    assert.match(await page.textContent("#verdict"), /flags fit only geometry/);
    assert.match(await page.textContent(".warning"), /axes the other way round/);
    await page.selectOption("#type", "geography");
    await page.getByRole("switch").check();
    assert.equal(await copied("WKT"), "POLYGON ((0 0, 4 4, 0 4, 0 0))");
  },
);
