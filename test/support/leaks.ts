import fs from "node:fs";
import path from "node:path";

/** The files below `folder` whose bytes match. */
export function filesHolding(folder, pattern) {
  return fs.readdirSync(folder, { recursive: true }).filter((name) => {
    const file = path.join(folder, name);
    return fs.statSync(file).isFile() && pattern.test(fs.readFileSync(file, "latin1"));
  });
}
