// npm run bench [-- [--against CHECKOUT] [--rounds N] NAME...]: measures the named workloads, or all, and prints
// Markdown. With --against, the mrl built in that checkout takes the place of the other peers.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { parseArgs } from "node:util";
import { mrl, race, ratio, remove } from "./measure.mjs";

const WORKLOADS = {};
for (const file of fs.readdirSync(path.join(import.meta.dirname, "workloads")))
  Object.assign(WORKLOADS, await import(`./workloads/${file}`));

const { values: flags, positionals } = parseArgs({
  options: { against: { type: "string" }, rounds: { type: "string" } },
  allowPositionals: true,
});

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

/** Our own contenders, each beside the same call of another build. */
function againstCheckout(contenders, checkout) {
  const [, ours] = mrl();
  const theirs = path.resolve(checkout, "dist/mrl.js");
  const own = Object.entries(contenders).filter(([, { command }]) => command.includes(ours));
  const pairs = own.flatMap(([name, contender]) => [
    [name, contender],
    [
      `${name} (other)`,
      { ...contender, command: contender.command.map((word) => (word === ours ? theirs : word)) },
    ],
  ]);
  return {
    contenders: Object.fromEntries(pairs),
    targets: own.map(([name]) => ratio(name, `${name} (other)`)),
  };
}

const names = positionals.length > 0 ? positionals : Object.keys(WORKLOADS);
const unknown = names.find((name) => !WORKLOADS[name]);
if (unknown) {
  console.error(`There is no workload ${unknown}. There are: ${Object.keys(WORKLOADS).join(", ")}`);
  process.exit(2);
}

console.log(`${os.availableParallelism()} cores of ${os.cpus()[0].model}, Node ${process.version}`);
for (const name of names) {
  const workload = WORKLOADS[name];
  const [title, rounds] = [workload.title, Number(flags.rounds ?? workload.rounds ?? 5)];
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "mrl-bench-"));
  try {
    console.log(`\n### ${title} (\`${name}\`, ${rounds} round${rounds === 1 ? "" : "s"})\n`);
    const all = { contenders: workload.setUp(folder), targets: workload.targets };
    const { contenders, targets } = flags.against ? againstCheckout(all.contenders, flags.against) : all;
    const results = race(contenders, folder, rounds);
    printResults(results);
    console.log();
    for (const target of targets) if (!printTarget(target, results)) process.exitCode = 1;
  } finally {
    remove(folder);
  }
}
