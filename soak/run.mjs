// npm run soak [-- --kills N --seed N --only runs|replaces]: kills mrl again and again, and checks after
// each kill that no result and no byte is lost. It needs Linux. The seed decides the work, the signals and
// how far the work gets before each; the exact instruction that is hit is up to the machine.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { parseArgs } from "node:util";
import { Killer, seededRandom } from "./killer.mjs";
import { replaceRound } from "./replace-round.mjs";
import { runRound } from "./run-round.mjs";

const ROUNDS = { runs: runRound, replaces: replaceRound };

const { values } = parseArgs({
  options: {
    kills: { type: "string", default: "1000" },
    seed: { type: "string", default: "1" },
    only: { type: "string" },
  },
});
const [kills, firstSeed] = [Number(values.kills), Number(values.seed)];
const names = values.only ? [values.only] : Object.keys(ROUNDS);
if (process.platform !== "linux" || !(kills > 0) || !Number.isInteger(firstSeed) || !ROUNDS[names[0]]) {
  console.error("On Linux: npm run soak [-- --kills N --seed N --only runs|replaces]");
  process.exit(2);
}

/** How many kills hit a living process, by what was killed and how. */
const tally = new Map();
const total = () => [...tally.values()].reduce((sum, count) => sum + count, 0);
const startedAt = performance.now();
let failures = 0;

for (const [index, name] of names.entries()) {
  const goal = Math.ceil((kills * (index + 1)) / names.length);
  for (let seed = firstSeed; total() < goal && failures < 10; seed++) {
    const folder = fs.mkdtempSync(path.join(os.tmpdir(), "mrl-soak-"));
    const random = seededRandom(seed);
    try {
      await ROUNDS[name](folder, random, new Killer(folder, random, tally, () => total() < goal));
      fs.rmSync(folder, { recursive: true });
    } catch (error) {
      failures++;
      console.error(`FAILED: --only ${name} --seed ${seed}, kept in ${folder}\n${error.stack}`);
    }
    if (seed % 10 === 0) console.error(`${total()} of ${kills} kills`);
  }
}

console.log("| killed | kills |\n| --- | --- |");
for (const [what, count] of [...tally].sort()) console.log(`| ${what} | ${count} |`);
const minutes = ((performance.now() - startedAt) / 60_000).toFixed(1);
console.log(`\n${total()} kills in ${minutes} min; rounds that failed a check: ${failures}`);
process.exitCode = failures > 0 ? 1 : 0;
