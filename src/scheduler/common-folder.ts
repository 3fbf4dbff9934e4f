import path from "node:path";
import { isInside } from "../files/folder-reader.js";

/** The deepest folder that holds all of these absolute folders. None if they lie on different drives. */
export function commonFolder(folders: Iterable<string>): string | undefined {
  let common: string | undefined;
  for (const folder of folders) {
    common ??= folder;
    while (!isInside(common, folder)) {
      if (path.dirname(common) === common) return undefined;
      common = path.dirname(common);
    }
  }
  return common;
}
