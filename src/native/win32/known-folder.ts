import { loadKoffi } from "../../load-koffi.js";
import { guidBytes } from "./bindings/dll.js";

export const FOLDERID_DESKTOP = "B4BFCC3A-DB2C-424C-B029-7FE99A87C641";
export const FOLDERID_SYSTEM = "1AC14E77-02E7-4E5D-B744-2EB1AE5198B7";
const KF_FLAG_DONT_VERIFY = 0x4000;

const found = new Map<string, string>();

export function knownFolder(id: string, name: string): string {
  const folder = found.get(id) ?? askShell(id, name);
  found.set(id, folder);
  return folder;
}

function askShell(id: string, name: string): string {
  const koffi = loadKoffi();
  const getPath = koffi
    .load("shell32.dll")
    .func("int32 __stdcall SHGetKnownFolderPath(void *, uint32, void *, _Out_ void **)");
  const free = koffi.load("ole32.dll").func("void __stdcall CoTaskMemFree(void *)");

  const text: unknown[] = [null];
  const result: number = getPath(guidBytes(id), KF_FLAG_DONT_VERIFY, null, text);
  try {
    if (result !== 0) throw new Error(`Windows knows no ${name} folder (0x${(result >>> 0).toString(16)})`);
    return koffi.decode.string16(text[0]);
  } finally {
    free(text[0]);
  }
}
