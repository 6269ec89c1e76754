// Builds the site from the page, the module, and what wasm-bindgen has generated.

import { execFileSync } from "node:child_process";
import { copyFile, mkdir, readFile, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { build } from "esbuild";
import { site } from "./site.js";

await rm(site, { recursive: true, force: true });
await mkdir(site, { recursive: true });

const options = {
  bundle: true,
  format: /** @type {const} */ ("esm"),
  target: "es2022",
  outdir: site,
};
await build({ ...options, entryPoints: { sqltypes: "module/index.ts" } });
const { metafile } = await build({
  ...options,
  entryPoints: [
    { in: "page/start.ts", out: "page" },
    { in: "page/style.css", out: "style" },
  ],
  minify: true,
  metafile: true,
});
await copyFile("page/index.html", join(site, "index.html"));

// The module is made small for its download. Functions of one name are alike, so they compress
// better side by side, and inlining would make them differ.
execFileSync(
  process.execPath,
  [
    "node_modules/binaryen/bin/wasm-opt",
    "-Oz",
    "--always-inline-max-function-size=0",
    "--flexible-inline-max-function-size=0",
    "--one-caller-inline-max-function-size=0",
    "--reorder-functions-by-name",
    "--strip-debug",
    "generated/bindings_bg.wasm",
    `--output=${join(site, "sqltypes.wasm")}`,
  ],
  { stdio: "inherit" },
);

for (const name of ["LICENSE-APACHE", "LICENSE-MIT"])
  await copyFile(`../../${name}`, join(site, name));
await copyFile("README.md", join(site, "README.md"));

const declare =
  "--ignoreConfig --declaration --emitDeclarationOnly --strict --skipLibCheck --module preserve --target esnext --types node";
execFileSync(
  process.execPath,
  [
    "node_modules/typescript/bin/tsc",
    ...declare.split(" "),
    "--outDir",
    join(site, "types"),
    "module/index.ts",
  ],
  { stdio: "inherit" },
);
await Promise.all(["call", "load"].map((name) => rm(join(site, "types", `${name}.d.ts`))));
await writeFile(join(site, "sqltypes.d.ts"), 'export * from "./types/index.js";\n');

const version = /^version = "(.*)"/m.exec(await readFile("../../Cargo.toml", "utf8"))?.[1];
const manifest = {
  name: "sqltypes-web",
  version,
  license: "MIT OR Apache-2.0",
  type: "module",
  exports: { types: "./sqltypes.d.ts", default: "./sqltypes.js" },
  files: ["sqltypes.*", "types", "LICENSE-*", "THIRD-PARTY-*"],
};
await writeFile(join(site, "package.json"), JSON.stringify(manifest, null, 2) + "\n");

// The page holds these packages' code and data, so their licences go with it.
const bundled = Object.keys(metafile.inputs).flatMap(
  (path) => /node_modules\/([^/]+)/.exec(path)?.[1] ?? [],
);
const licences = [...new Set(bundled)].map(
  async (name) => `${name}\n\n${await readFile(`node_modules/${name}/LICENSE`, "utf8")}`,
);
await writeFile(join(site, "licences.txt"), (await Promise.all(licences)).join("\n\n"));
