import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { isFolder } from "../../files/folder-reader.js";
import { realPath } from "../../files/real-path.js";
import { errorCode } from "../../text/errors.js";
import type { ScriptSettings } from "../../worker/protocol.js";
import { removeTempFolder } from "../../worker/script-host.js";
import type { Blobs } from "../blobs.js";
import { type Bundle, pathWithin, unpackBundle } from "../bundle.js";
import type { SuiteManifest } from "../protocol.js";

/** One run's copy of the suite. */
export interface SuiteCopy {
  root: string;
  settings: ScriptSettings;
}

/**
 * An agent's private temporary folder. It keeps the last bundle for the next run, but each run unpacks its
 * own copy, because scripts may change their files.
 */
export class AgentFolder {
  private readonly folder: string;
  /** The checksum of the bundle on disk. Set only after that bundle has been unpacked without error. */
  private keptBundle: string | undefined;

  /** `ownFolders` are the agent's `--folder`s, which override those of a run. */
  constructor(private readonly ownFolders: Readonly<Record<string, string>>) {
    const prefix = `mrl-agent-${os.hostname()}-`;
    removeAbandoned(prefix);
    this.folder = realPath(fs.mkdtempSync(path.join(os.tmpdir(), `${prefix}${process.pid}-`)));
  }

  /** An empty folder for one run. The caller removes it. */
  makeRunFolder(): string {
    // A cleaner of temporary files may have removed the folder since the last run.
    fs.mkdirSync(this.folder, { recursive: true, mode: 0o700 });
    return fs.mkdtempSync(path.join(this.folder, "run-"));
  }

  async copySuite(manifest: SuiteManifest, blobs: Blobs, base: string): Promise<SuiteCopy> {
    const bundled = Object.entries(manifest.bundledFolders).map(([name, at]) => [name, pathWithin(base, at)]);
    for (const [name, folder] of Object.entries(manifest.settings.folders)) {
      if (Object.hasOwn(this.ownFolders, name) || (path.isAbsolute(folder) && isFolder(folder))) continue;
      throw new Error(`it has no folder ${folder} for ?${name}; start it with --folder ${name}=DIR`);
    }
    const folders = { ...manifest.settings.folders, ...Object.fromEntries(bundled), ...this.ownFolders };
    const root = pathWithin(base, manifest.root);
    const bundle = await this.fetch(manifest.bundle, blobs);
    this.keptBundle = undefined;
    await unpackBundle(bundle, root);
    this.keptBundle = bundle.sha256;
    return { root, settings: { ...manifest.settings, folders, cwd: pathWithin(base, manifest.cwd) } };
  }

  remove(): void {
    removeTempFolder(this.folder);
  }

  private async fetch(sha256: string, blobs: Blobs): Promise<Bundle> {
    const file = path.join(this.folder, "bundle");
    if (this.keptBundle === sha256 && fs.existsSync(file))
      return { sha256, bytes: await fs.promises.readFile(file) };
    const bytes = await blobs.get(sha256);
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
