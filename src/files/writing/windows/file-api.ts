// The Win32 calls for files that Node lacks. They load at first use, and only on Windows.
import path from "node:path";
import { loadKoffi } from "../../../load-koffi.js";

export const ACCESS = { writeAttributes: 0x100, delete: 0x10000 } as const;
export const ERROR_ACCESS_DENIED = 5;
export const INVALID_HANDLE = -1;

const SHARE_ALL = 7;
const OPEN_EXISTING = 3;
/** FILE_FLAG_BACKUP_SEMANTICS opens folders too, and FILE_FLAG_OPEN_REPARSE_POINT a link rather than its target. */
const OPEN_ANYTHING_ITSELF = 0x0220_0000;

const KERNEL32 = {
  lastError: "uint32_t __stdcall GetLastError()",
  open: "intptr_t __stdcall CreateFileW(str16, uint32_t, uint32_t, void *, uint32_t, uint32_t, void *)",
  close: "int __stdcall CloseHandle(intptr_t)",
  setInformation: "int __stdcall SetFileInformationByHandle(intptr_t, int, void *, uint32_t)",
  getAttributeData: "int __stdcall GetFileAttributesExW(str16, int, void *)",
  setAttributes: "int __stdcall SetFileAttributesW(str16, uint32_t)",
  setTimes: "int __stdcall SetFileTime(intptr_t, void *, void *, void *)",
  firstStream: "intptr_t __stdcall FindFirstStreamW(str16, int, void *, uint32_t)",
  nextStream: "int __stdcall FindNextStreamW(intptr_t, void *)",
  closeSearch: "int __stdcall FindClose(intptr_t)",
  move: "int __stdcall MoveFileExW(str16, str16, uint32_t)",
};
const ADVAPI32 = {
  getSecurity: "int __stdcall GetFileSecurityW(str16, uint32_t, void *, uint32_t, void *)",
  setSecurity: "int __stdcall SetFileSecurityW(str16, uint32_t, void *)",
};

/** Each call gives a number: a handle, an error's code, or 0 for failure. */
type FileApi = Record<keyof typeof KERNEL32 | keyof typeof ADVAPI32, (...args: unknown[]) => number>;

let loaded: FileApi | undefined;

function bind(library: string, prototypes: Record<string, string>): object {
  const dll = loadKoffi().load(library);
  return Object.fromEntries(
    Object.entries(prototypes).map(([name, prototype]) => [name, dll.func(prototype)]),
  );
}

export function fileApi(): FileApi {
  loaded ??= { ...bind("kernel32.dll", KERNEL32), ...bind("advapi32.dll", ADVAPI32) } as FileApi;
  return loaded;
}

/** The spelling of a path that may be longer than 260 characters. */
export const longPath: (file: string) => string = path.toNamespacedPath;

/** Opens a file without keeping anyone out, and runs `use`. Gives 0 if both succeed, or else the error's code. */
export function withHandle(file: string, access: number, use: (handle: number) => number): number {
  const api = fileApi();
  const handle = api.open(longPath(file), access, SHARE_ALL, null, OPEN_EXISTING, OPEN_ANYTHING_ITSELF, null);
  if (handle === INVALID_HANDLE) return api.lastError() || -1;
  try {
    return use(handle) ? 0 : api.lastError() || -1;
  } finally {
    api.close(handle);
  }
}
