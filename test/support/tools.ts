import fs from "node:fs";
import path from "node:path";
import { beforeEach } from "vitest";

export function findTool(name) {
  return (process.env.PATH ?? "")
    .split(path.delimiter)
    .map((folder) => path.join(folder, name))
    .find((file) => fs.existsSync(file));
}

/** Skips the tests of the current file or `describe`, with the reason, unless every program is on PATH. */
export function requireTools(...names) {
  const missing = names.filter((name) => !findTool(name));
  beforeEach(({ skip }) => {
    skip(missing.length > 0, `needs ${missing.join(", ")} (see scripts/install-test-packages.sh)`);
  });
  return missing.length === 0;
}
