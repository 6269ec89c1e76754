import { serve } from "./server.js";

const { url } = await serve(Number(process.env.PORT ?? 8000)).catch(() => serve(0));
console.log(`The page is at ${url}; Ctrl-C ends this.`);
