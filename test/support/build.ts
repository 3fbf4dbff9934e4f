import { execFileSync } from "node:child_process";

/**
 * Threads and child processes run the built files, so those must match the source.
 * MRL_TEST_NO_BUILD=1 saves the build's time when they are known to.
 */
export default function build() {
  if (process.env.MRL_TEST_NO_BUILD) return;
  execFileSync(process.execPath, ["scripts/build.mjs"], { stdio: "inherit" });
}
