import { extractArchive, isFolderEntry } from "../../../files/archives/extract.js";
import { ZipArchive } from "../../../files/archives/zip.js";
import type { Machine } from "../../runtime/machine.js";
import { storeArray } from "../array/index.js";
import { ValueArray } from "../array/value-array.js";
import { attempt } from "../file/access.js";

function withArchive<T>(machine: Machine, verb: string, file: string, work: (archive: ZipArchive) => T): T {
  return attempt(`${verb} ${file}`, () => {
    const archive = new ZipArchive(file, () => machine.checkInterruption());
    try {
      return work(archive);
    } finally {
      archive.close();
    }
  });
}

export function list(machine: Machine, file: string, array: number): void {
  const names = withArchive(machine, "list", file, ({ entries }) =>
    entries.filter((entry) => !isFolderEntry(entry)).map(({ name }) => name),
  );
  machine.stack.push(storeArray(machine, array, new ValueArray(names, file)).length);
}

export function extract(machine: Machine, file: string, folder: string): void {
  withArchive(machine, "extract", file, (archive) => extractArchive(archive, folder));
}
