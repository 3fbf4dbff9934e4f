import { createRequire } from "node:module";
import type koffi from "koffi";

/** Loads koffi at the first call, synchronously, so that importing a module that may need it costs nothing. */
export function loadKoffi(): typeof koffi {
  return createRequire(import.meta.url)("koffi");
}
