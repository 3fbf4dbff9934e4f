import { execFileSync } from "node:child_process";
import path from "node:path";
import { PROJECT } from "../../support/cli.js";

/** Builds a Windows program from files of test/fixtures/win32. */
export function compileForWindows(program, sources, flags = []) {
  const files = sources.map((name) => path.join(PROJECT, "test/fixtures/win32", name));
  execFileSync("x86_64-w64-mingw32-gcc", [...files, "-o", program, "-municode", ...flags]);
}
