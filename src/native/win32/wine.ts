import { GetModuleHandleW, GetProcAddress } from "./bindings/kernel.js";

export function isWine(): boolean {
  return GetProcAddress(GetModuleHandleW("ntdll.dll"), "wine_get_version") !== 0;
}
