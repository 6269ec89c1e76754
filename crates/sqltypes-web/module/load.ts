// Loads the WebAssembly that lies beside the script, before anything that imports this runs.

import init from "../generated/bindings.js";

const url = new URL("sqltypes.wasm", import.meta.url);
// Node cannot fetch a file. A name in a variable keeps bundlers from looking for the module.
const files = "node:fs/promises";

async function read(): Promise<BufferSource> {
  if (url.protocol === "file:") {
    const { readFile } = (await import(files)) as typeof import("node:fs/promises");
    return readFile(url);
  }
  const response = await fetch(url);
  if (!response.ok) throw new Error(`cannot load ${url.href}: status ${response.status}`);
  return response.arrayBuffer();
}

await init({ module_or_path: await read() });
