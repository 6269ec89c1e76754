import { readFile, readdir } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import { site } from "./site.js";

/** @type {Record<string, string>} */
const TYPES = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".css": "text/css",
  ".wasm": "application/wasm",
};

/**
 * Serves the site's own files to this machine alone.
 * @param {number} port 0 takes any that is free.
 * @returns {Promise<{ url: string, close: () => void }>}
 */
export async function serve(port) {
  const names = await readdir(site);
  const server = createServer((request, response) => {
    const name = request.url?.split("?")[0]?.slice(1) || "index.html";
    const refuse = () => response.writeHead(404).end();
    if (!names.includes(name)) return refuse();
    const headers = { "content-type": TYPES[extname(name)] ?? "text/plain" };
    return readFile(join(site, name)).then(
      (body) => response.writeHead(200, headers).end(body),
      refuse,
    );
  });
  await new Promise((resolve, reject) =>
    server.once("error", reject).listen(port, "127.0.0.1", () => resolve(null)),
  );
  const address = /** @type {import("node:net").AddressInfo} */ (server.address());
  return { url: `http://127.0.0.1:${address.port}/`, close: () => server.close() };
}
