import assert from "node:assert/strict";
import path from "node:path";
import { mrl, PYTHON, ratio, write } from "../measure.mjs";

const RUNNERS = {
  mrl: ["work.mrl", mrl("exec")],
  CPython: ["work.py", [PYTHON]],
  Lua: ["work.lua", ["lua5.4"]],
};

/** One contender for each program. All must print `answer`. */
function programs(folder, answer, sources) {
  const contender = ([name, source]) => {
    const [file, runner] = RUNNERS[name];
    write(path.join(folder, file), source);
    return [name, { command: [...runner, file], check: (stdout) => assert.equal(stdout, `${answer}\n`) }];
  };
  return Object.fromEntries(Object.entries(sources).map(contender));
}

/** In a function, where CPython's variables are fastest. */
const python = (...lines) => `def main():\n${lines.map((line) => `    ${line}\n`).join("")}main()\n`;

export const loop = {
  title: "20 million rounds of arithmetic",
  rounds: 9,
  setUp: (folder) =>
    programs(folder, ((3n * 20_000_000n * 20_000_001n) / 2n) % 1_000_003n, {
      mrl: "$$I=0\n$$S=0\n:again\nVIC.$$I\nCAL.$$S=($$S + $$I*3) MOD 1000003\nJIV.$$I<20000000|again\nPRT.$$S",
      CPython: python(
        "i = s = 0",
        "while i < 20000000:",
        "    i += 1",
        "    s = (s + i*3) % 1000003",
        "print(s)",
      ),
      Lua: "local i, s = 0, 0\nwhile i < 20000000 do i = i + 1; s = (s + i*3) % 1000003 end\nprint(s)",
    }),
  targets: [ratio("mrl", "CPython", { atMost: 0.5 }), ratio("mrl", "Lua")],
};

export const fields = {
  title: "Parse and walk 1,000,000 delimited fields",
  rounds: 15,
  setUp(folder) {
    const values = Array.from({ length: 1_000_000 }, (_, n) => `field${n}`);
    write(path.join(folder, "fields.txt"), values.join(","));
    return programs(folder, values.join("").length, {
      mrl: `FIL.Read|fields.txt|$$TEXT\nARR.Parse|1|$$TEXT\nCAL.$$LAST=$tos$-1
        FOR.$$I|0|$$LAST\nARR.Get|1|$$I|$$FIELD\nLEN.$$FIELD|$$N\nVIC.$$SUM|$$N\nNEX.\nPRT.$$SUM`,
      CPython: python(
        "total = 0",
        "for field in open('fields.txt', encoding='utf-8').read().split(','):",
        "    total += len(field)",
        "print(total)",
      ),
    });
  },
  targets: [ratio("mrl", "CPython", { atMost: 1 })],
};

export const lines = {
  title: "Walk a 100 MB text file by line",
  rounds: 15,
  setUp(folder) {
    const line = (n) => `${n} INFO request served ${"x".repeat(n % 43)}`;
    const block = Array.from({ length: 20_000 }, (_, n) => line(n));
    const repeats = Math.ceil(100e6 / `${block.join("\n")}\n`.length);
    write(path.join(folder, "log.txt"), `${block.join("\n")}\n`.repeat(repeats));
    return programs(folder, block.join("").length * repeats, {
      mrl: `LOF.log.txt|$$LOG\nLFT.$$LOG|-1|$$LINES
        FOR.$$I|1|$$LINES\nLFT.$$LOG|$$I|$$LINE\nLEN.$$LINE|$$N\nVIC.$$SUM|$$N\nNEX.\nPRT.$$SUM`,
      CPython: python(
        "total = 0",
        "for line in open('log.txt', encoding='utf-8'):",
        "    total += len(line.rstrip('\\n'))",
        "print(total)",
      ),
    });
  },
  targets: [ratio("mrl", "CPython", { atMost: 1 })],
};

const appending = (rounds) => `$$S=\nFOR.$$I|1|${rounds}\n$$S=$$S,row $$I\nLEN.$$S|$$N\nNEX.\nPRT.$$N`;
const appendedLength = (rounds) => Array.from({ length: rounds }, (_, n) => `,row ${n + 1}`).join("").length;

const findingDuplicates = (
  rounds,
) => `FOR.$$I|1|${rounds}\nCAL.$$ID=$$I MOD ${rounds - 7}\nARR.Find|1|id$$ID|$$AT
  IVV.$$AT>=0\nVIC.$$DOUBLED\nEIF.\nARR.Set|1|$$I|id$$ID\nNEX.\nPRT.$$DOUBLED`;

/** The same loop at two sizes. Four times the rounds may take four times as long, with a little to spare. */
const growth = (title, source, answer) => ({
  title,
  rounds: 5,
  setUp: (folder) =>
    Object.fromEntries(
      [200_000, 800_000].map((rounds) => {
        write(path.join(folder, `${rounds}.mrl`), source(rounds));
        const check = (stdout) => assert.equal(stdout, `${answer(rounds)}\n`);
        return [`${rounds / 1000},000 rounds`, { command: [...mrl("exec"), `${rounds}.mrl`], check }];
      }),
    ),
  targets: [ratio("800,000 rounds", "200,000 rounds", { atMost: 5 })],
});

export const append = growth("Append to a text, and measure it in each round", appending, appendedLength);
export const duplicates = growth("Find duplicates with `ARR.Find`", findingDuplicates, () => 7);

export const start = {
  title: "`mrl exec` of one line",
  rounds: 41,
  setUp: (folder) => ({
    ...programs(folder, "hello", { mrl: "PRT.hello" }),
    "node -e 0": { command: [process.execPath, "-e", "0"], check: (stdout) => assert.equal(stdout, "") },
  }),
  targets: [ratio("mrl", "node -e 0", { atMost: 4 })],
};
