import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { writeReports } from "../../reports/index.js";
import { withStore } from "../../src/store/store.js";
import { mrl } from "../support/cli.js";
import { readText, writeFiles } from "../support/folder.js";
import { needsUnix } from "../support/platform.js";
import { query } from "../support/suite.js";
import { runOf, runsOf } from "./runs.js";

const attaching = (text) => ({ "a.mrl": "TST.Attach|note.txt", "note.txt": text });

/** The run that the page is of, and the attachment it leads to. */
function reportIn(folder) {
  const page = readText(folder, "index.html");
  const [data, file] = [/"dataFolder":"(.*?)"/, /"file":"(.*?)"/].map((pattern) => pattern.exec(page)[1]);
  return { run: /\(run (\d+)\)<\/title>/.exec(page)[1], note: readText(folder, path.join(data, file)), data };
}

test("a new report removes its own stale files, and nothing else", async () => {
  const cwd = await runsOf(attaching("1"), attaching("2"));
  const folder = path.join(cwd, "site");
  writeFiles(folder, { "notes.txt": "mine", "mrl-data-mine/a.txt": "mine" });
  for (const run of ["1", "2"]) await mrl(cwd, ["report", run, "--html", "site"]);
  const { note, data } = reportIn(folder);
  expect(note).toBe("2");
  expect(fs.readdirSync(folder).sort()).toEqual(["index.html", data, "mrl-data-mine", "notes.txt"].sort());
});

test("a user's index.html is not overwritten, and the other reports are still written", async () => {
  const cwd = await runOf({ "a.mrl": "", "site/index.html": "<!doctype html>mine" });
  const { code, stderr } = await mrl(cwd, ["report", "--html", "site", "--csv", "out.csv"]);
  expect([code, readText(cwd, "site/index.html")]).toEqual([2, "<!doctype html>mine"]);
  expect(stderr).toContain("its index.html is not one of mrl's");
  expect(readText(cwd, "out.csv")).toContain("a.mrl,passed");
});

test("a kill just before the switch leaves the old report whole, and the next one cleans up", async () => {
  needsUnix("signals");
  const cwd = await runsOf(attaching("1"), attaching("2"));
  const folder = path.join(cwd, ".mrl/report");
  writeFiles(cwd, {
    "die.cjs": `require("node:fs").renameSync = () => process.kill(process.pid, "SIGKILL");`,
  });
  const { signal } = await mrl(cwd, ["report", "1"], { env: { NODE_OPTIONS: "--require ./die.cjs" } });
  expect(signal).toBe("SIGKILL");
  expect(reportIn(folder)).toMatchObject({ run: "2", note: "2" });
  expect(fs.readdirSync(folder)).toHaveLength(4);

  await mrl(cwd, ["report", "1"]);
  expect(reportIn(folder)).toMatchObject({ run: "1", note: "1" });
  expect(fs.readdirSync(folder)).toHaveLength(2);
});

test("writers that share a folder leave one whole report", async () => {
  const cwd = await runsOf(attaching("1"), attaching("2"));
  // Each lingers before its switch, so that they would overlap if they did not take turns.
  writeFiles(cwd, {
    "slow.cjs": `const fs = require("node:fs"), rename = fs.renameSync;
      fs.renameSync = (...names) => (Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 300), rename(...names));`,
  });
  const env = { NODE_OPTIONS: "--require ./slow.cjs" };
  const results = await Promise.all(["1", "2", "1", "2"].map((run) => mrl(cwd, ["report", run], { env })));
  expect(results.map(({ code }) => code)).toEqual([0, 0, 0, 0]);
  const { run, note } = reportIn(path.join(cwd, ".mrl/report"));
  expect(note).toBe(run);
  expect(fs.readdirSync(path.join(cwd, ".mrl/report"))).toHaveLength(2);
});

test("no report replaces the database, under any of its names, or another report", async () => {
  needsUnix("symbolic links");
  const cwd = await runOf({ "a.mrl": "" });
  fs.symlinkSync(".mrl/results.db", path.join(cwd, "soft"));
  fs.linkSync(path.join(cwd, ".mrl/results.db"), path.join(cwd, "hard"));
  const targets = {
    html: ".mrl/results.db",
    json: ".mrl/new/../results.db",
    junit: "soft",
    markdown: "hard",
    csv: ".mrl/results.db-wal",
  };
  // For the links, the command line refuses first; so the writer is also called directly below.
  for (const [format, file] of Object.entries(targets)) {
    const { code, stderr } = await mrl(cwd, ["report", `--${format}`, file]);
    expect(code, file).toBe(2);
    const isLink = file === "soft" || file === "hard";
    expect(stderr, file).toContain(`would overwrite ${isLink ? "what seems to be a" : "the"} database`);
  }
  const inCwd = Object.entries(targets).map(([format, file]) => [format, `${cwd}/${file}`]);
  const outcomes = await withStore(path.join(cwd, ".mrl/results.db"), {}, (store) =>
    writeReports(store, 1, Object.fromEntries(inCwd)),
  );
  expect(outcomes.map(({ problem }) => problem)).toEqual(
    Array(5).fill(expect.stringContaining("that would overwrite the database")),
  );
  expect(query(cwd, "SELECT status FROM results")).toEqual([{ status: "passed" }]);

  const twice = await mrl(cwd, ["report", "--json", "out", "--csv", "./out"]);
  expect(twice.stderr).toContain(
    "cannot write the csv report to ./out: that would overwrite the json report",
  );
  expect(JSON.parse(readText(cwd, "out")).version).toBe(1);
});

test("the reports are written even if the database was deleted during the run", async () => {
  const cwd = await runOf({ "a.mrl": "FIL.Delete|.mrl/results.db" }, "--csv", "out.csv");
  expect(fs.existsSync(path.join(cwd, ".mrl/results.db"))).toBe(false);
  expect(readText(cwd, "out.csv")).toContain("a.mrl,passed");
});
