import { fileURLToPath } from "node:url";

/** The folder that is built, tested and served. */
export const site =
  process.env.SITE ?? fileURLToPath(new URL("../../../target/web", import.meta.url));
