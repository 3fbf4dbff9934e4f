import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { mrl, PROJECT, peakMemory, peer, ratio, write } from "../measure.mjs";

const [OLD, NEW] = ["legacyHost", "currentServer"];
const filler = (n, bytes) => `setting ${n} keeps its usual value here\n`.repeat(bytes / 30).slice(0, bytes);

const rgWithSd = (find, replacement, flags = "") => [
  "sh",
  "-c",
  `rg -l0F ${flags} ${find} tree | xargs -0 sd ${find} ${replacement}`,
];

/** Files of 8 kB, every tenth with a word in it. Gives a maker of contenders, which change the word of file n. */
function smallFiles(folder, count = 20_000) {
  const numbers = Array.from({ length: count }, (_, n) => n);
  const file = (n) => path.join(folder, "tree", `part${Math.floor(n / 100)}`, `file${n}.txt`);
  const matches = (n) => n % 10 === 0;
  const content = (n, word) =>
    `${filler(n, 4000)}\nhost = ${matches(n) ? word : "other"}\n${filler(n, 4000)}`;
  for (const n of numbers) write(file(n), content(n, OLD));
  return (command, pairOf = () => [OLD, NEW]) => ({
    command,
    prepare() {
      for (const n of numbers.filter(matches)) write(file(n), content(n, pairOf(n)[0]));
    },
    check() {
      for (const n of numbers) assert.equal(fs.readFileSync(file(n), "utf8"), content(n, pairOf(n)[1]));
    },
  });
}

export const replace = {
  title: "Replace in 20,000 files of 8 kB, a tenth matching",
  setUp(folder) {
    const contender = smallFiles(folder);
    return {
      mrl: contender(mrl("replace", OLD, NEW, "tree")),
      "rg with sd": contender(rgWithSd(OLD, NEW)),
      "replace-in-file": contender(peer("replace-in-file.mjs", OLD, NEW, "tree")),
      "sed -i": contender(["sh", "-c", `find tree -type f -print0 | xargs -0 sed -i s/${OLD}/${NEW}/g`]),
    };
  },
  targets: [
    ratio("mrl", "rg with sd", { atMost: 1.8 }),
    ratio("mrl", "replace-in-file", { atMost: 1 }),
    ratio("mrl", "sed -i", { atMost: 1 }),
  ],
};

export const many = {
  title: "The same replace in 100,000 files",
  rounds: 3,
  setUp(folder) {
    const contender = smallFiles(folder, 100_000);
    return {
      mrl: contender(mrl("replace", OLD, NEW, "tree")),
      "rg with sd": contender(rgWithSd(OLD, NEW)),
    };
  },
  targets: [ratio("mrl", "rg with sd", { atMost: 1.8 })],
};

const WORDS = "setting usual value host keeps legacy port user cache queue".split(" ");

export const pairs = {
  title: "200 pairs and one pair, in the same 20,000 files",
  setUp(folder) {
    const contender = smallFiles(folder);
    // Made of the words of the files, so that near misses are common.
    const table = Array.from({ length: 200 }, (_, n) => [
      `${WORDS[n % 10]}_${WORDS[Math.floor(n / 10) % 10]}${n < 100 ? "" : "_id"}`,
      `renamed${n}`,
    ]);
    write(path.join(folder, "renames.csv"), table.map((pair) => `${pair}\n`).join(""));
    return {
      "200 pairs": contender(
        mrl("replace", "--pairs", "renames.csv", "tree"),
        (n) => table[Math.floor(n / 10) % 200],
      ),
      "one pair": contender(mrl("replace", OLD, NEW, "tree")),
    };
  },
  targets: [ratio("200 pairs", "one pair", { atMost: 2 })],
};

export const modules = {
  title: "Replace `Copyright` in a copy of node_modules",
  setUp(folder) {
    const tree = path.join(folder, "tree");
    fs.cpSync(fs.realpathSync(path.join(PROJECT, "node_modules")), tree, {
      recursive: true,
      filter: (file) => !fs.lstatSync(file).isSymbolicLink(),
    });
    const originals = fs
      .readdirSync(tree, { recursive: true })
      .map((name) => path.join(tree, name))
      .filter((file) => fs.statSync(file).isFile())
      .flatMap((file) => {
        const bytes = fs.readFileSync(file);
        return bytes.includes("Copyright") && !bytes.includes(0) ? [[file, bytes.toString("latin1")]] : [];
      });
    const contender = (command) => ({
      command,
      prepare() {
        for (const [file, text] of originals) fs.writeFileSync(file, text, "latin1");
      },
      check() {
        for (const [file, text] of originals) {
          assert.ok(fs.readFileSync(file, "latin1") === text.replaceAll("Copyright", "Copyleft"), file);
        }
      },
    });
    return {
      mrl: contender(mrl("replace", "Copyright", "Copyleft", "tree", "--no-ignore")),
      "rg with sd": contender(rgWithSd("Copyright", "Copyleft", "--hidden --no-ignore")),
    };
  },
  targets: [ratio("mrl", "rg with sd", { atMost: 3 })],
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
