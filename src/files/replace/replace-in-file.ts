import { canHold, isGuessed } from "../encodings/encoding.js";
import { type SourceOptions, withSourceFile } from "../source-file.js";
import { resolveLinks } from "../writing/atomic-write.js";
import { assertNotHalfWritten } from "../writing/in-place-write.js";
import { DISCARD, FileSearch } from "./engine.js";
import type { Search } from "./search.js";

export type ReplaceResult =
  | {
      status: "done";
      matches: number;
      /** Nothing matched, but with the file's own line ends in the search text something would. */
      matchesWithOtherLineEnds?: true;
      /**
       * The file's guessed code page, if nothing matched and that code page cannot hold the text that was
       * searched for.
       */
      unfindableIn?: string;
      /** The file was changed, and is of this binary format, which that has probably broken. */
      binaryFormat?: string;
      /** Nothing matched in a gzip file, whose content is not searched. */
      isCompressed?: true;
    }
  | { status: "unreadable" | "unwritable"; error: unknown };

function withAnyLineEnds(search: Search): Search {
  return { ...search, find: search.find.replace(/\r\n?/g, "\n"), replacement: "", ownLineEnds: true };
}

/** FIL.Rif's replace. The caller holds the file's lock. Only an error of `checkInterruption` is thrown; all others are returned. */
export function replaceInFile(path: string, search: Search, options: SourceOptions = {}): ReplaceResult {
  let failure: "unreadable" | "unwritable" = "unreadable";
  try {
    return withSourceFile(path, options, (source): ReplaceResult => {
      assertNotHalfWritten(resolveLinks(path).target, source.stats);
      const file = new FileSearch(source, search);
      const { matches, changesText } = file.edit(DISCARD);
      file.assertEncodingIsCertainEnough();
      if (
        matches === 0 &&
        /[\r\n]/.test(search.find) &&
        new FileSearch(source, withAnyLineEnds(search)).hasMatch()
      ) {
        return { status: "done", matches, matchesWithOtherLineEnds: true };
      }
      if (matches === 0 && file.binaryFormat === "gzip")
        return { status: "done", matches, isCompressed: true };
      const { encoding } = file;
      if (matches === 0 && !search.encoding && isGuessed(encoding) && !canHold(encoding.name, search.find)) {
        return { status: "done", matches, unfindableIn: encoding.name };
      }
      if (!changesText) return { status: "done", matches };
      failure = "unwritable";
      const { binaryFormat } = file;
      source.rewrite((write) => file.writeTo(write));
      return binaryFormat ? { status: "done", matches, binaryFormat } : { status: "done", matches };
    });
  } catch (error) {
    options.checkInterruption?.();
    return { status: failure, error };
  }
}
