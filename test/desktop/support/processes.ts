import fs from "node:fs";

/** The live processes whose environment holds `mark`, as "pid command line". */
export function processesMarked(mark) {
  return fs.readdirSync("/proc").flatMap((pid) => {
    try {
      if (!/^\d+$/.test(pid) || !fs.readFileSync(`/proc/${pid}/environ`, "utf8").includes(mark)) return [];
      return `${pid} ${fs.readFileSync(`/proc/${pid}/cmdline`, "utf8").replaceAll("\0", " ")}`;
    } catch {
      return [];
    }
  });
}

export function isRunning(pid) {
  try {
    return !/\) Z /.test(fs.readFileSync(`/proc/${pid}/stat`, "utf8"));
  } catch {
    return false;
  }
}

/** For `expect.poll`: long enough for a loaded machine. */
export const PATIENTLY = { timeout: 60_000, interval: 50 };
