import fs from "node:fs";
import { resolveLinks } from "../atomic-write.js";
import { type SourceFile, type SourceOptions, withSourceFile } from "../source-file.js";
import { recoveryFileOf } from "../temporary-files.js";
import { DISCARD, FileSearch } from "./engine.js";
import type { Search } from "./search.js";

export type ReplaceResult =
  { status: "done"; matches: number } | { status: "unreadable" | "unwritable"; error: unknown };

/** Where the new content of a hard-linked file lies, if a kill interrupted its overwriting. Hold its lock. */
export function leftRecoveryFile(source: SourceFile): string | undefined {
  if (source.stats.nlink < 2) return undefined;
  const recovery = recoveryFileOf(resolveLinks(source.path).target);
  return fs.existsSync(recovery) ? recovery : undefined;
}

export function assertNotHalfWritten(source: SourceFile): void {
  const recovery = leftRecoveryFile(source);
  if (!recovery) return;
  throw new Error(
    `an earlier write to it was interrupted: copy ${recovery} over it and delete that file, ` +
      "or run mrl undo if mrl replace was the writer",
  );
}

/** Hold the file's lock. Only an error of `checkInterruption` is thrown; all others are returned. */
export function replaceInFile(path: string, search: Search, options: SourceOptions = {}): ReplaceResult {
  let failure: "unreadable" | "unwritable" = "unreadable";
  try {
    return withSourceFile(path, options, (source): ReplaceResult => {
      assertNotHalfWritten(source);
      const file = new FileSearch(source, search);
      const { matches, changesText } = file.edit(DISCARD);
      failure = "unwritable";
      if (changesText) source.rewrite((write) => file.writeTo(write));
      return { status: "done", matches };
    });
  } catch (error) {
    options.checkInterruption?.();
    return { status: failure, error };
  }
}
