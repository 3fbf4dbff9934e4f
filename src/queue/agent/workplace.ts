import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { errorCode } from "../../errors.js";
import { isFolder } from "../../files/folder-reader.js";
import type { ScriptSettings } from "../../worker/protocol.js";
import { removeTempFolder } from "../../worker/script-host.js";
import { type Bundle, pathWithin, unpackBundle } from "../bundle.js";
import type { Parcel } from "../parcel.js";
import type { Plan } from "../protocol.js";

/** One run's copy of the suite. */
export interface Checkout {
  root: string;
  settings: ScriptSettings;
}

/** An agent's private folder. It keeps the last bundle, but never a copy that scripts could have changed. */
export class Workplace {
  private readonly folder: string;
  /** Set only once it has proved sound. */
  private keptBundle: string | undefined;

  /** `ownFolders` are the agent's `--folder`s, which go before a run's. */
  constructor(private readonly ownFolders: Readonly<Record<string, string>>) {
    const prefix = `mrl-agent-${os.hostname()}-`;
    removeAbandoned(prefix);
    this.folder = fs.realpathSync.native(fs.mkdtempSync(path.join(os.tmpdir(), `${prefix}${process.pid}-`)));
  }

  /** An empty folder for one run. The caller removes it. */
  makeRunFolder(): string {
    // A cleaner of temporary files may have been here since the last run.
    fs.mkdirSync(this.folder, { recursive: true, mode: 0o700 });
    return fs.mkdtempSync(path.join(this.folder, "run-"));
  }

  async checkOut(plan: Plan, suite: Parcel, base: string): Promise<Checkout> {
    const bundled = Object.entries(plan.bundledFolders).map(([name, at]) => [name, pathWithin(base, at)]);
    for (const [name, folder] of Object.entries(plan.settings.folders)) {
      if (Object.hasOwn(this.ownFolders, name) || (path.isAbsolute(folder) && isFolder(folder))) continue;
      throw new Error(`it has no folder ${folder} for ?${name}; start it with --folder ${name}=DIR`);
    }
    const folders = { ...plan.settings.folders, ...Object.fromEntries(bundled), ...this.ownFolders };
    const root = pathWithin(base, plan.root);
    const bundle = await this.fetch(plan.bundle, suite);
    this.keptBundle = undefined;
    await unpackBundle(bundle, root);
    this.keptBundle = bundle.sha256;
    return { root, settings: { ...plan.settings, folders, cwd: pathWithin(base, plan.cwd) } };
  }

  remove(): void {
    removeTempFolder(this.folder);
  }

  private async fetch(sha256: string, suite: Parcel): Promise<Bundle> {
    const file = path.join(this.folder, "bundle");
    if (this.keptBundle === sha256 && fs.existsSync(file))
      return { sha256, bytes: await fs.promises.readFile(file) };
    const bytes = await suite.get(sha256);
    this.keptBundle = undefined;
    await fs.promises.writeFile(file, bytes);
    return { sha256, bytes };
  }
}

/** Removes the folders of this machine's agents that were killed. */
function removeAbandoned(prefix: string): void {
  for (const name of fs.readdirSync(os.tmpdir())) {
    const pid = name.startsWith(prefix) && /^(\d+)-\w{6}$/.exec(name.slice(prefix.length))?.[1];
    if (!pid) continue;
    try {
      process.kill(Number(pid), 0);
    } catch (error) {
      if (errorCode(error) === "ESRCH") removeTempFolder(path.join(os.tmpdir(), name));
    }
  }
}
