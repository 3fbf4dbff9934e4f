import fs from "node:fs";
import path from "node:path";
import type { Ignore } from "ignore";
import { decodeText } from "../files/encodings/encoding.js";
import { isInside } from "../files/folder-reader.js";
import { NotAFileError, readRegularFile } from "../files/read-file.js";
import { lazyRequire } from "../lazy-require.js";
import { describeError, errorCode, UserError } from "../text/errors.js";

const ignore = lazyRequire<typeof import("ignore")>("ignore");
const MAX_RULE_FILE_BYTES = 16 * 2 ** 20;
const OPTIONS = { ignorecase: process.platform !== "linux", allowRelativePaths: true };

/** The rules of one file, as seen from a folder at or below it. */
interface Level {
  rules: Ignore;
  /** From the rules' folder to the one in question: empty, or ending in `/`. */
  prefix: string;
}

function readLevel(file: string): Level[] {
  try {
    if (!fs.existsSync(file)) return [];
    const { text } = decodeText(readRegularFile(file, MAX_RULE_FILE_BYTES));
    return [{ rules: ignore()(OPTIONS).add(text), prefix: "" }];
  } catch (error) {
    if (error instanceof NotAFileError || errorCode(error) === "ENOENT") return [];
    // Going on would change files that the user meant to be left out.
    throw new UserError(`cannot read ${file}: ${describeError(error)} (--no-ignore does without it)`);
  }
}

/** The same rules, seen from a subfolder. The scan has entered that folder, because the user named it or a nearer
 * rule includes it, so these rules must not ignore it as a whole. */
function enter({ rules, prefix }: Level, name: string): Level {
  const folder = `${prefix}${name}/`;
  if (!rules.ignores(folder)) return { rules, prefix: folder };
  const letIn = `!/${folder.replace(/[\\*?[\]]/g, "\\$&")}`;
  return { rules: ignore()(OPTIONS).add(rules).add(letIn), prefix: folder };
}

const isRepository = (folder: string): boolean => fs.existsSync(path.join(folder, ".git"));

/** Reads the path that a pointer file of git's holds after `prefix`, relative to that file's folder. */
function pathIn(file: string, prefix = ""): string | undefined {
  try {
    const text = readRegularFile(file, MAX_RULE_FILE_BYTES).toString();
    return text.startsWith(prefix)
      ? path.resolve(path.dirname(file), text.slice(prefix.length).trim())
      : undefined;
  } catch {
    return undefined;
  }
}

/** The folder with `info/exclude`. In a worktree or submodule, `.git` points to a folder, whose `commondir` may point on. */
function commonGitFolder(top: string): string {
  const dotGit = path.join(top, ".git");
  const own = pathIn(dotGit, "gitdir:") ?? dotGit;
  return pathIn(path.join(own, "commondir")) ?? own;
}

/** The .gitignore files from a repository's top down. Outside a repository, from `cwd` or `root` down. */
export class IgnoreRules {
  private readonly levelsByFolder = new Map<string, Level[]>();
  private readonly top: string;

  constructor(root: string, cwd: string) {
    let above = root;
    while (!isRepository(above) && path.dirname(above) !== above) above = path.dirname(above);
    this.top = isRepository(above) ? above : isInside(cwd, root) ? cwd : root;
  }

  ignores(folder: string, name: string, isFolder: boolean): boolean {
    for (const { rules, prefix } of this.levelsOf(folder)) {
      const { ignored, unignored } = rules.test(`${prefix}${name}${isFolder ? "/" : ""}`);
      if (ignored || unignored) return ignored;
    }
    return false;
  }

  /** The rule files that apply in a folder, the nearest first, because that one wins. */
  private levelsOf(folder: string): Level[] {
    let levels = this.levelsByFolder.get(folder);
    if (levels) return levels;
    levels = readLevel(path.join(folder, ".gitignore"));
    if (isRepository(folder)) levels.push(...readLevel(path.join(commonGitFolder(folder), "info/exclude")));
    else if (folder !== this.top && isInside(this.top, folder)) {
      levels.push(...this.levelsOf(path.dirname(folder)).map((level) => enter(level, path.basename(folder))));
    }
    this.levelsByFolder.set(folder, levels);
    return levels;
  }
}
