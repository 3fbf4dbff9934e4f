import fs from "node:fs";
import path from "node:path";

export const DATA_FOLDER_PREFIX = "mrl-data-";
const NAME = new RegExp(`^${DATA_FOLDER_PREFIX}[0-9a-f]{12}$`);

/**
 * The files that one page refers to. Each page gets a new folder, so replacing the page switches from one
 * whole report to the next in a single step.
 */
export class DataFolder {
  readonly name: string = `${DATA_FOLDER_PREFIX}${Math.floor(Math.random() * 2 ** 48)
    .toString(16)
    .padStart(12, "0")}`;
  private readonly files = new Set<string>();

  constructor(readonly parent: string) {}

  /** Adds a file, unless it is there already. `content` is called only for a new file. */
  add(name: string, content: () => string | Buffer): void {
    if (this.files.has(name)) return;
    if (this.files.size === 0) fs.mkdirSync(path.join(this.parent, this.name));
    this.files.add(name);
    fs.writeFileSync(path.join(this.parent, this.name, name), content());
  }

  has(name: string): boolean {
    return this.files.has(name);
  }

  remove(): void {
    this.removeFolder(this.name);
  }

  /** Removes the folders of earlier pages and of killed writers. Hold the page's lock. */
  removeOthers(): void {
    for (const entry of fs.readdirSync(this.parent, { withFileTypes: true })) {
      if (entry.isDirectory() && NAME.test(entry.name) && entry.name !== this.name)
        this.removeFolder(entry.name);
    }
  }

  private removeFolder(name: string): void {
    try {
      fs.rmSync(path.join(this.parent, name), { recursive: true, force: true });
    } catch {
      // On Windows a viewer may hold a file open. The next report tries again.
    }
  }
}
