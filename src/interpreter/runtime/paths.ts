import path from "node:path";
import { desktopFolder, systemFolder } from "../../native/known-folders.js";
import { suggest } from "../../text/suggest.js";
import { MAX_PATH_LENGTH } from "../limits.js";
import { quote, ScriptError } from "../script-error.js";

export function hasMissingDrive(written: string): boolean {
  return process.platform !== "win32" && /^[a-z]:([\\/]|$)/i.test(written);
}

/** Turns the paths that a script writes into paths of this system. */
export class Paths {
  constructor(
    readonly scriptFolder: string,
    /** From `--folder`, by lower-case name. */
    private readonly named: Readonly<Record<string, string>>,
    private readonly tempFolder?: () => string,
  ) {}

  /**
   * Why no file can have this path on this system, if so. For commands to which a missing file is no error.
   */
  whyImpossible(written: string): string | undefined {
    if (written === "") return "the path is empty";
    if (written.length > MAX_PATH_LENGTH) return `the path ${quote(written)} is too long`;
    if (written.includes("\0")) return `the path ${quote(written)} holds a NUL character`;
    if (hasMissingDrive(written)) {
      return `${written} does not exist: this system has no drive letters (use a relative path or --folder)`;
    }
    return undefined;
  }

  resolve(written: string): string {
    const problem = this.whyImpossible(written);
    if (problem) throw new ScriptError(problem);
    const slashed = written.replaceAll("\\", "/");
    const prefix = /^\?([\w-]+)(?=\/|$)/.exec(slashed);
    if (!prefix) return path.resolve(this.scriptFolder, slashed);
    return path.resolve(this.folder(prefix[1] as string), `.${slashed.slice(prefix[0].length)}`);
  }

  /** Whether `?name` stands for a folder. */
  isFolderName(name: string): boolean {
    return this.folderNames().includes(name.toLowerCase());
  }

  private folderNames(): string[] {
    return ["desktop", "ws", "exepath", "path", "temp", ...Object.keys(this.named)];
  }

  private folder(name: string): string {
    const key = name.toLowerCase();
    if (Object.hasOwn(this.named, key)) return this.named[key] as string;
    if (key === "exepath" || key === "path") return this.scriptFolder;
    if (key === "desktop") return desktopFolder();
    if (key === "ws") return systemFolder();
    if (key === "temp") {
      if (this.tempFolder) return this.tempFolder();
      throw new ScriptError("?temp exists only while a script runs");
    }
    throw new ScriptError(
      `unknown folder ?${name} (set it with --folder ${name}=DIR)${suggest(name, this.folderNames(), "?")}`,
    );
  }
}
