import fs from "node:fs";
import path from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { CALL_OPTIONS } from "../../src/options/run-options.js";
import { takeShard } from "../../src/scheduler/shard.js";
import { mrl } from "../support/cli.js";
import { readText, tempFolder, writeFiles } from "../support/folder.js";
import { artifactsIn, attemptsIn, queryDatabase, statusesIn } from "../support/stored-run.js";

const CWD = path.resolve("/checkout");
const split = (scripts, total, cwd = CWD) =>
  Array.from({ length: total }, (_, at) => {
    const shard = takeShard(
      cwd,
      scripts.map((path) => ({ path })),
      { index: at + 1, total },
    );
    return { ...shard, scripts: shard.scripts.map(({ path }) => path) };
  });

describe("the split", () => {
  test("covers each script once and evenly, in whatever order they were found", () => {
    const names = fc.uniqueArray(fc.stringMatching(/^([a-cA-C]\/){0,2}[a-zA-Z0-9 ]{1,4}\.mrl$/), {
      minLength: 1,
    });
    fc.assert(
      fc.property(names, fc.integer({ min: 1, max: 12 }), (scripts, total) => {
        const shards = split(scripts, total);
        expect(shards.flatMap((shard) => shard.scripts).sort()).toEqual(scripts.toSorted());
        const sizes = shards.map((shard) => shard.scripts.length);
        expect(Math.max(...sizes) - Math.min(...sizes)).toBeLessThanOrEqual(1);
        expect(split(scripts.toReversed(), total)).toEqual(shards);
      }),
    );
  });

  test("depends on neither the locale, the current folder nor the spelling of accents", () => {
    const here = split(["s/a.mrl", "s/B.mrl", "s/f.mrl", "s/\u00e9.mrl"], 2);
    const there = split(
      ["../x/a.mrl", "../x/B.mrl", "../x/e\u0301.mrl", "../x/f.mrl"],
      2,
      path.join(CWD, "y"),
    );
    expect(here[0].scripts).toEqual(["s/B.mrl", "s/f.mrl"]);
    expect(there[0].scripts).toEqual(["../x/B.mrl", "../x/f.mrl"]);
    expect(there[0].suite.fingerprint).toBe(here[0].suite.fingerprint);
  });

  test.each(["0/2", "3/2", "2", "a/b", "1/0", "1/99999999999"])("refuses %s", (shard) => {
    expect(() => CALL_OPTIONS.shard.parse(shard, "--shard")).toThrow("--shard needs I/N");
  });
});

const SUITE = {
  "suite/a.mrl": "PRT.from a\nTST.Attach|one.txt",
  "suite/b.mrl": "TST.Attach|one.txt\nTST.Attach|empty.txt",
  "suite/sub/c.mrl": "PRT.from c",
  "suite/one.txt": "one",
  "suite/empty.txt": "",
};
const ALL_PASSED = { "suite/a.mrl": "passed", "suite/b.mrl": "passed", "suite/sub/c.mrl": "passed" };
const runShard = (folder, shard, db, ...more) =>
  mrl(folder, ["run", "suite", "--shard", shard, "--db", db, "--no-html", ...more]);

async function twoShards(files = SUITE) {
  const folder = tempFolder(files);
  await Promise.all([runShard(folder, "1/2", "1.db"), runShard(folder, "2/2", "2.db")]);
  return folder;
}

async function expectRefusal(folder, databases, message) {
  const { code, stderr } = await mrl(folder, ["merge", ...databases, "--db", "merged.db"]);
  expect([code, stderr]).toEqual([2, expect.stringContaining(message)]);
  if (fs.existsSync(path.join(folder, "merged.db")))
    expect(queryDatabase(folder, "SELECT * FROM runs", "merged.db")).toEqual([]);
}

describe("mrl merge", () => {
  test("joins results, attempts and artifacts into one run with one report", async () => {
    const folder = await twoShards({ ...SUITE, "suite/d.mrl": "'@retries 1\nTST.Fail|broken" });
    const { code, stdout } = await mrl(folder, ["merge", "*.db", "--json", "out.json"]);
    expect([code, stdout]).toEqual([1, expect.stringContaining("3 passed, 1 failed")]);
    const { scripts } = JSON.parse(readText(folder, "out.json"));
    expect(scripts.map((script) => [script.path, script.attempts, script.output])).toEqual([
      ["suite/a.mrl", 1, ["from a"]],
      ["suite/b.mrl", 1, []],
      ["suite/d.mrl", 2, []],
      ["suite/sub/c.mrl", 1, ["from c"]],
    ]);
    expect(artifactsIn(folder).map((row) => [row.path, row.name, String(row.data)])).toEqual([
      ["suite/a.mrl", "one.txt", "one"],
      ["suite/b.mrl", "one.txt", "one"],
      ["suite/b.mrl", "empty.txt", ""],
    ]);
    expect(new Set(attemptsIn(folder).map(({ machine }) => machine)).size).toBe(2);
  });

  test("takes a shard with no scripts, and misses it when it is left out", async () => {
    const folder = tempFolder({ "suite/a.mrl": "" });
    await runShard(folder, "1/2", "1.db");
    const empty = await runShard(folder, "2/2", "2.db");
    expect([empty.code, empty.stderr]).toEqual([0, expect.stringContaining("Shard 2/2: 0 of 1 script")]);
    await expectRefusal(folder, ["1.db"], "shard 2/2 is missing");
    expect((await mrl(folder, ["merge", "1.db", "2.db"])).code).toBe(0);
  });

  test("names what is missing, repeated, foreign or damaged, and merges nothing", async () => {
    const folder = await twoShards();
    fs.copyFileSync(path.join(folder, "1.db"), path.join(folder, "copy.db"));
    await expectRefusal(folder, ["1.db", "copy.db"], "1/2 is repeated (1.db, copy.db), shard 2/2 is missing");
    await expectRefusal(folder, ["1.db", "nowhere.db"], "no database found for nowhere.db");
    await expectRefusal(folder, ["1.db", "suite/a.mrl"], "suite/a.mrl is damaged or is no SQLite database");

    await Promise.all([
      runShard(folder, "2/3", "third.db"),
      runShard(folder, "2/2", "smaller.db", "--exclude", "a.mrl"),
      mrl(folder, ["run", "suite", "--db", "whole.db", "--no-html"]),
    ]);
    await expectRefusal(folder, ["1.db", "third.db"], "different splits: shard 1/2 and shard 2/3");
    await expectRefusal(folder, ["1.db", "smaller.db"], "different suites: 3 scripts against 2");
    await expectRefusal(folder, ["1.db", "whole.db"], "whole.db holds no run made with --shard");

    queryDatabase(folder, "UPDATE blobs SET data = x'00'", "copy.db");
    await expectRefusal(folder, ["copy.db", "2.db"], "an artifact in the database copy.db is damaged");
    queryDatabase(folder, "DELETE FROM results WHERE script_id = 2", "1.db");
    queryDatabase(folder, "DELETE FROM attempts WHERE script_id = 2", "1.db");
    await expectRefusal(folder, ["1.db", "2.db"], "hold 2 of the suite's 3 scripts");
  });

  test("does not let an older run stand in for a missing shard", async () => {
    const folder = tempFolder(SUITE);
    await runShard(folder, "2/2", "both.db");
    await runShard(folder, "1/2", "both.db");
    await expectRefusal(folder, ["both.db"], "shard 2/2 is missing");
  });

  test("is red for an unfinished shard, and green once that is resumed", async () => {
    const folder = tempFolder({ ...SUITE, "suite/b.mrl": "PAU.600" });
    await Promise.all([
      runShard(folder, "1/2", "1.db"),
      runShard(folder, "2/2", "2.db", "--max-duration", "0.1"),
    ]);
    const { code, stdout } = await mrl(folder, ["merge", "1.db", "2.db"]);
    expect([code, stdout]).toEqual([1, expect.stringContaining("shard 2/2 is unfinished")]);
    expect(statusesIn(folder)).toEqual({ ...ALL_PASSED, "suite/b.mrl": "not-run" });

    writeFiles(folder, SUITE);
    const other = await mrl(folder, ["run", "--shard", "1/2", "--db", "2.db", "--resume"]);
    expect([other.code, other.stderr]).toEqual([2, expect.stringContaining("is not that shard")]);
    await runShard(folder, "2/2", "2.db", "--resume", "--max-duration", "600");
    expect((await mrl(folder, ["merge", "1.db", "2.db"])).code).toBe(0);
  });

  test("can write into one of its inputs, again and again", async () => {
    const folder = await twoShards();
    for (const runs of [2, 3]) {
      expect((await mrl(folder, ["merge", "1.db", "2.db", "--db", "1.db"])).code).toBe(0);
      expect(queryDatabase(folder, "SELECT id FROM runs", "1.db")).toHaveLength(runs);
      expect(statusesIn(folder, "1.db")).toEqual(ALL_PASSED);
    }
  });

  test("joins shards that were started in different folders", async () => {
    const folder = tempFolder(SUITE);
    await runShard(folder, "1/2", "1.db");
    await mrl(path.join(folder, "suite/sub"), ["run", "..", "--shard", "2/2", "--db", "../../2.db"]);
    expect((await mrl(folder, ["merge", "2.db", "1.db"])).code).toBe(0);
    expect(statusesIn(folder)).toEqual(ALL_PASSED);
  });
});
