// npm run bench [-- NAME...]: measures the named workloads, or all, and prints Markdown.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { race, remove } from "./measure.mjs";
import * as interpreter from "./workloads/interpreter.mjs";
import * as replace from "./workloads/replace.mjs";
import * as suites from "./workloads/suites.mjs";

const WORKLOADS = { ...suites, ...interpreter, ...replace };

const figure = (number) => (number >= 100 ? number.toFixed(0) : number.toPrecision(3));

function printResults(results) {
  console.log("| contender | median s | range s | peak MB |\n| --- | --- | --- | --- |");
  for (const [name, { seconds, least, most, megabytes, share }] of Object.entries(results)) {
    const note = share < 1 ? ` (scaled up from ${share * 100}% of the work)` : "";
    console.log(
      `| ${name}${note} | ${figure(seconds)} | ${figure(least)} to ${figure(most)} | ${megabytes.toFixed(0)} |`,
    );
  }
}

/** Returns whether the target holds. */
function printTarget({ label, of, atMost, atLeast }, results) {
  const value = of(results);
  const holds = value <= (atMost ?? Infinity) && value >= (atLeast ?? 0);
  const limit = atMost ? `at most ${atMost}` : atLeast && `at least ${atLeast}`;
  console.log(
    `- ${label}: **${figure(value)}**${limit ? ` (target ${limit}: ${holds ? "met" : "MISSED"})` : ""}`,
  );
  return holds;
}

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(WORKLOADS);
const unknown = names.find((name) => !WORKLOADS[name]);
if (unknown) {
  console.error(`There is no workload ${unknown}. There are: ${Object.keys(WORKLOADS).join(", ")}`);
  process.exit(2);
}

console.log(`${os.availableParallelism()} cores of ${os.cpus()[0].model}, Node ${process.version}`);
for (const name of names) {
  const { title, rounds = 5, setUp, targets } = WORKLOADS[name];
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "mrl-bench-"));
  try {
    console.log(`\n### ${title} (\`${name}\`, ${rounds} round${rounds === 1 ? "" : "s"})\n`);
    const results = race(setUp(folder), folder, rounds);
    printResults(results);
    console.log();
    for (const target of targets) if (!printTarget(target, results)) process.exitCode = 1;
  } finally {
    remove(folder);
  }
}
