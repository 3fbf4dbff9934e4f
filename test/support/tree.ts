import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { MRL } from "./cli.js";

/** Each file below `folder`, apart from .mrl/, with its bytes as Latin-1 text; a link as `-> target`. */
export function readTree(folder, below = "") {
  const entries = fs.readdirSync(path.join(folder, below), { withFileTypes: true }).flatMap((entry) => {
    const name = path.posix.join(below, entry.name);
    const file = path.join(folder, name);
    if (entry.isDirectory()) return name === ".mrl" ? [] : Object.entries(readTree(folder, name));
    if (entry.isSymbolicLink()) return [[name, `-> ${fs.readlinkSync(file)}`]];
    return entry.isFile() ? [[name, fs.readFileSync(file, "latin1")]] : [];
  });
  return Object.fromEntries(entries);
}

/** Runs `mrl` after a shell command such as `ulimit`. Root is bound by permissions like any other user. */
export function restrictedMrl(cwd, args, setUp = ":") {
  // Taking root's capabilities away, rather than its id, leaves the checkout within its reach.
  const ordinary = process.getuid() === 0 ? ["setpriv", "--bounding-set=-all", "--inh-caps=-all"] : [];
  const { status, stdout, stderr } = spawnSync(
    "sh",
    ["-c", `${setUp} && exec "$@"`, "sh", ...ordinary, process.execPath, MRL, ...args],
    { cwd, encoding: "utf8", env: { ...process.env, NO_COLOR: "1" }, timeout: 100_000 },
  );
  return { code: status, stdout, stderr };
}
