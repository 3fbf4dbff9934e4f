import { TestRunner } from "vitest";

function skipIf(condition, reason) {
  TestRunner.getCurrentTest().context.skip(condition, reason);
}

/** Inside a test: skips it on Windows, saying what is missing there. */
export function needsUnix(what) {
  skipIf(process.platform === "win32", `needs Unix, for ${what}`);
}

/** Inside a test: skips it on Windows and macOS. */
export function needsLinux(what) {
  skipIf(process.platform !== "linux", `needs Linux, for ${what}`);
}
