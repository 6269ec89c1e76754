// Opens the built page in headless Chromium.

import assert from "node:assert/strict";
import { after, test } from "node:test";
import { serve } from "../scripts/server.js";
import { launch } from "./browser.js";

export const SEATTLE = "E6100000010CAE8BFC28BCE4474067A89189898A5EC0";
export const [server, browser] = await Promise.all([serve(0), launch()]);
after(() => browser.close().then(server.close));

/** Runs `check` on a new page, which must log no error and ask for nothing once it has loaded. */
export function onPage(name, check, options = {}) {
  test(name, async () => {
    const page = await browser.newPage({
      permissions: ["clipboard-read", "clipboard-write"],
      ...options,
    });
    const [requests, errors] = [[], []];
    page.on("request", (request) => requests.push(request.url().replace(server.url, "")));
    page.on("pageerror", (error) => errors.push(error.message));
    page.on(
      "console",
      (line) => ["error", "warning"].includes(line.type()) && errors.push(line.text()),
    );
    await page.goto(server.url);
    await page.getByText("Paste a value").waitFor();
    const paste = async (text) => {
      await page.fill("#value", text);
      return page.locator("h2").allTextContents();
    };
    const copied = async (format) => {
      await page
        .getByRole("button", { name: `Copy ${format}`, exact: true })
        .first()
        .click();
      return page.evaluate(() => navigator.clipboard.readText());
    };
    await check({ page, paste, copied });
    assert.deepEqual(errors, []);
    assert.deepEqual([...new Set(requests)].sort(), ["", "page.js", "sqltypes.wasm", "style.css"]);
    await page.close();
  });
}
