// Starts the page, and says so if its module cannot be loaded.

import("./main.js").catch((error: unknown) => {
  const status = document.getElementById("verdict") as HTMLElement;
  const cause = error instanceof Error ? error.message : String(error);
  status.textContent = `The page could not start (${cause}). Reload it, and check that sqltypes.wasm is served beside it and that the browser allows WebAssembly.`;
});
