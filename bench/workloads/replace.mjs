import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { mrl, peakMemory, peer, ratio, write } from "../measure.mjs";

const [OLD, NEW] = ["legacyHost", "currentServer"];
const filler = (n, bytes) => `setting ${n} keeps its usual value here\n`.repeat(bytes / 30).slice(0, bytes);

export const replace = {
  title: "Replace in 20,000 files of 8 kB, a tenth matching",
  setUp(folder) {
    const numbers = Array.from({ length: 20_000 }, (_, n) => n);
    const file = (n) => path.join(folder, "tree", `part${Math.floor(n / 100)}`, `file${n}.txt`);
    const matches = (n) => n % 10 === 0;
    const content = (n, word) =>
      `${filler(n, 4000)}\nhost = ${matches(n) ? word : "other"}\n${filler(n, 4000)}`;
    for (const n of numbers) write(file(n), content(n, OLD));
    const contender = (...command) => ({
      command,
      prepare() {
        for (const n of numbers.filter(matches)) write(file(n), content(n, OLD));
      },
      check() {
        for (const n of numbers) assert.equal(fs.readFileSync(file(n), "utf8"), content(n, NEW));
      },
    });
    return {
      mrl: contender(...mrl("replace", OLD, NEW, "tree")),
      "rg with sd": contender("sh", "-c", `rg -l0F ${OLD} tree | xargs -0 sd ${OLD} ${NEW}`),
      "replace-in-file": contender(...peer("replace-in-file.mjs", OLD, NEW, "tree")),
      "sed -i": contender("sh", "-c", `find tree -type f -print0 | xargs -0 sed -i s/${OLD}/${NEW}/g`),
    };
  },
  targets: [
    ratio("mrl", "rg with sd", { atMost: 1.5 }),
    ratio("mrl", "replace-in-file", { atMost: 1 }),
    ratio("mrl", "sed -i", { atMost: 1 }),
  ],
};

export const huge = {
  title: "Replace in one file of 3 GB, with undo",
  rounds: 1,
  setUp(folder) {
    const file = path.join(folder, "huge.log");
    const block = (n, word) => Buffer.from(`${filler(n, 100_000)}${word}\n`.repeat(10));
    const BLOCKS = 3000;
    for (let n = 0; n < BLOCKS; n++) fs.appendFileSync(file, block(n, OLD));
    const holds = (word) => () => {
      const descriptor = fs.openSync(file);
      for (let n = 0; n < BLOCKS; n++) {
        const found = Buffer.alloc(block(n, word).length);
        fs.readSync(descriptor, found);
        assert.ok(found.equals(block(n, word)), `block ${n} is wrong`);
      }
      assert.equal(fs.readSync(descriptor, Buffer.alloc(1)), 0);
      fs.closeSync(descriptor);
    };
    const db = ["--db", "kept.db"];
    return {
      replace: { command: mrl("replace", OLD, NEW, "huge.log", ...db), check: holds(NEW) },
      undo: { command: mrl("undo", ...db), check: holds(OLD) },
    };
  },
  targets: [peakMemory("replace", 300), peakMemory("undo", 300)],
};
