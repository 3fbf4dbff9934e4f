import { runScript } from "../../src/library/index.js";
import { tempFolder } from "./folder.js";

/** Runs `source` on this thread as main.mrl, in a new folder that holds `files`. */
export async function runSource(source, { files, ...options } = {}) {
  const cwd = tempFolder({ ...files, "main.mrl": source });
  return { cwd, ...(await runScript("main.mrl", { cwd, ...options })) };
}
