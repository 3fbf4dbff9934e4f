import { beforeEach } from "vitest";
import { findTool } from "./find-tool.mjs";

/** Skips the tests of the current file or `describe`, with the reason, unless every program is on PATH. */
export function requireTools(...names) {
  const missing = names.filter((name) => !findTool(name));
  beforeEach(({ skip }) => {
    skip(missing.length > 0, `needs ${missing.join(", ")} (see scripts/install-test-packages.sh)`);
  });
  return missing.length === 0;
}
