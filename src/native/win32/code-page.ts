import { GetOEMCP } from "./bindings/kernel.js";

/** The code page that console programs write by default: 437 in the USA, 850 in western Europe. */
export function oemCodePage(): number {
  return GetOEMCP();
}
