import fs from "node:fs";
import { findFiles } from "../../files/glob.js";

/** Which scripts on the disk include which files. A script is read again only if it has changed. */
export class IncluderIndex {
  private scripts = new Map<string, { version: string; includes: string[] }>();
  private includers: Map<string, string[]> | undefined;

  /** `includesOf` gives the keys of the files that a script's own `#INC:` lines name. */
  constructor(
    private readonly roots: () => string[],
    private readonly includesOf: (script: string) => string[],
  ) {}

  /** Makes the next `includersOf` look at the disk again. */
  expire(): void {
    this.includers = undefined;
  }

  includersOf(key: string): string[] {
    this.includers ??= this.scan();
    return this.includers.get(key) ?? [];
  }

  private scan(): Map<string, string[]> {
    const known = this.scripts;
    this.scripts = new Map();
    const includers = new Map<string, string[]>();
    for (const script of new Set(this.roots().flatMap(scriptsBelow))) {
      const version = versionOf(script);
      const earlier = known.get(script);
      const entry = earlier?.version === version ? earlier : { version, includes: this.includesOf(script) };
      this.scripts.set(script, entry);
      for (const key of entry.includes) {
        if (!includers.get(key)?.push(script)) includers.set(key, [script]);
      }
    }
    return includers;
  }
}

function scriptsBelow(root: string): string[] {
  return fs.existsSync(root) ? findFiles(".", { cwd: root, inFolder: /\.(mrl|rem)$/i }).files.sort() : [];
}

function versionOf(file: string): string {
  try {
    const { mtimeMs, size } = fs.statSync(file);
    return `${mtimeMs} ${size}`;
  } catch {
    return "unreadable";
  }
}
