import { GetOEMCP } from "./bindings/kernel.js";

/** What console programs write, unless they choose otherwise: 437 in the USA, 850 in western Europe. */
export function oemCodePage(): number {
  return GetOEMCP();
}
