import fs from "node:fs";
import path from "node:path";
import { writeFileAtomic } from "../src/files/writing/atomic-write.js";
import { qualifierOf } from "../src/results/results.js";
import { artifactsOf, readBlob, scriptResults } from "../src/store/results.js";
import type { Store } from "../src/store/store.js";

const MAX_NAME_LENGTH = 80;

/** Makes a name into a file name that is valid on every system, and cannot lead out of its folder. */
function safeName(name: string): string {
  // biome-ignore lint/suspicious/noControlCharactersInRegex: no file system wants them
  const cleaned = name.replace(/[\0-\x1f<>:"/\\|?*]|[. ]$/g, "_").slice(-MAX_NAME_LENGTH);
  return /^((con|prn|aux|nul|com\d|lpt\d)(\.|$)|$)/i.test(cleaned) ? `_${cleaned}` : cleaned;
}

/** Writes a run's artifacts as `folder/<script>/[<case>/][attempt-N/]<name>`, and yields each file. */
export function* exportArtifacts(store: Store, runId: number, folder: string): Generator<string> {
  const uses = new Map<string, number>();
  const unused = (file: string): string => {
    const use = (uses.get(file.toLowerCase()) ?? 0) + 1;
    uses.set(file.toLowerCase(), use);
    const { dir, name, ext } = path.parse(file);
    return use === 1 ? file : unused(path.join(dir, `${name}-${use}${ext}`));
  };
  for (const result of scriptResults(store, runId)) {
    const { scriptId, attempts } = result;
    const folders = [...result.path.split("/"), qualifierOf(result)].filter(Boolean);
    for (const { attempt, name, sha256 } of artifactsOf(store, runId, scriptId)) {
      const names = [...folders, ...(attempts > 1 ? [`attempt-${attempt}`] : []), name];
      const file = unused(path.join(folder, ...names.map(safeName)));
      fs.mkdirSync(path.dirname(file), { recursive: true });
      writeFileAtomic(file, readBlob(store, sha256));
      yield file;
    }
  }
}
