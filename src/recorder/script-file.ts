// The file of a recording. It is rewritten soon after each change, so that not even a kill loses what was recorded.
import fs from "node:fs";
import path from "node:path";
import { isFolder } from "../files/folder-reader.js";
import { AtomicFile, writeFileAtomic } from "../files/writing/atomic-write.js";
import { exists } from "../files/writing/rename-new.js";
import { describeError, UserError } from "../text/errors.js";

export class ScriptFile {
  readonly path: string;
  /** The text that the file has from us, if any. */
  private written: string | undefined;

  /** Throws now if the file could not be written later. It touches nothing yet. */
  constructor(
    readonly name: string,
    private readonly mayOverwrite: boolean,
  ) {
    this.path = path.resolve(name.replaceAll("\\", "/"));
    if (isFolder(this.path)) throw new UserError(`${name} is a folder; --out takes the name of a script`);
    if (!mayOverwrite && exists(this.path))
      throw new UserError(`${name} exists; add --force to overwrite it`);
    this.explained(() => new AtomicFile(this.path).discard());
  }

  has(text: string): boolean {
    return text === this.written;
  }

  write(text: string): void {
    if (this.has(text)) return;
    this.explained(() => {
      // The name may have been taken since the start, as by the recorded program itself.
      if (this.written === undefined && !this.mayOverwrite) fs.writeFileSync(this.path, text, { flag: "wx" });
      else writeFileAtomic(this.path, Buffer.from(text));
    });
    this.written = text;
  }

  private explained(work: () => void): void {
    try {
      work();
    } catch (error) {
      throw new UserError(`cannot write ${this.name}: ${describeError(error)}`);
    }
  }
}
