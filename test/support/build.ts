import { execFileSync } from "node:child_process";

/** Threads and child processes run the built files, so those must match the source. */
export default function build() {
  execFileSync(process.execPath, ["scripts/build.mjs"], { stdio: "inherit" });
}
