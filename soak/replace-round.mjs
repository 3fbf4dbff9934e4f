// One tree: a replace that is killed, undos that are killed, and an undo that must bring back every byte.
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";

/** Few files are changed by the main thread alone, and many by workers, in several batches. */
const TREE_SIZES = [40, 40, 120, 120, 900];
const UNDO_KILLS = 2;
/** What the next replace in that folder removes. */
const TEMPORARY = /^\.mrl-/;

const ENCODERS = [
  (text) => Buffer.from(text),
  (text) => Buffer.from(text.replaceAll("\n", "\r\n"), "latin1"),
  (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
];

function makeTree(tree, random) {
  fs.mkdirSync(tree);
  return Array.from({ length: TREE_SIZES[random(TREE_SIZES.length)] }, (_, n) => {
    const encode = ENCODERS[random(ENCODERS.length)];
    // The largest are streamed.
    const lines = random(400) === 0 ? 250_000 : random(40) === 0 ? 5000 : 1 + random(50);
    const [before, after] = ["oldHost", "a-longer-host"].map((host) =>
      encode(`Größe ${n} = ${host}\n`.repeat(lines)),
    );
    const file = { name: `${n}.txt`, before, after, mode: random(2) === 0 ? 0o644 : 0o755 };
    fs.writeFileSync(path.join(tree, file.name), before);
    fs.chmodSync(path.join(tree, file.name), file.mode);
    return file;
  });
}

/** How many files are new. Every other one must be old. */
function countChanged(tree, files) {
  const names = fs.readdirSync(tree).filter((name) => !TEMPORARY.test(name));
  assert.deepEqual(names.sort(), files.map(({ name }) => name).sort());
  return files.filter(({ name, before, after, mode }) => {
    const bytes = fs.readFileSync(path.join(tree, name));
    assert(bytes.equals(before) || bytes.equals(after), `${name} is neither old nor new`);
    assert.equal(fs.statSync(path.join(tree, name)).mode & 0o777, mode, `${name} has lost its mode`);
    return bytes.equals(after);
  }).length;
}

export async function replaceRound(folder, random, killer) {
  const tree = path.join(folder, "tree");
  const files = makeTree(tree, random);
  /** Writing a file makes about four events. */
  const within = (count) => {
    const events = 1 + random(4 * count);
    return { mrlAt: random(8) === 0 ? killer.early() : { folder: "tree", isDue: (seen) => seen >= events } };
  };
  const flags = ["--no-html", "--workers", String(1 + random(2))];

  const replace = await killer.mrl(
    ["replace", "oldHost", "a-longer-host", "tree", ...flags],
    within(files.length),
  );
  let changed = countChanged(tree, files);
  if (!replace.wasKilled) assert.deepEqual([replace.code, changed], [0, files.length], replace.output);

  for (let undos = 0; changed > 0; undos++) {
    const undo = await killer.mrl(["undo", ...flags], undos < UNDO_KILLS ? within(changed) : {});
    const left = countChanged(tree, files);
    assert(left <= changed, "an undo changed a file that was old");
    changed = left;
    if (!undo.wasKilled) assert.deepEqual([undo.code, changed], [0, 0], undo.output);
  }
}
