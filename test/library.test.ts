import fs from "node:fs";
import path from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import {
  checkSource,
  replaceInFiles,
  runScript,
  runSuite,
  UserError,
  undoReplace,
} from "../src/library/index.js";
import { readText, tempFolder } from "./support/folder.js";

test("runSuite stores a run, reports as it goes and reads the scripts back", async () => {
  const cwd = tempFolder({ "a.mrl": "PRT.$$WHO", "b.mrl": "END.1" });
  const seen = [];
  const onAttempt = ({ path, status }) => seen.push(`${path} ${status}`);
  const result = await runSuite({
    cwd,
    paths: ["."],
    var: { WHO: "you" },
    reports: { json: "o.json" },
    onAttempt,
  });
  expect(result).toMatchObject({ runId: 1, ok: false, counts: { passed: 1, failed: 1 } });
  expect(seen.sort()).toEqual(["a.mrl passed", "b.mrl failed"]);
  expect([...result.scripts()]).toMatchObject([{ output: ["you"] }, { failure: { file: "b.mrl", line: 1 } }]);
  expect(fs.existsSync(path.join(cwd, "o.json"))).toBe(true);
});

test("runSuite stops at its signal, and that is not ok", async () => {
  const cwd = tempFolder({ "a.mrl": "PAU.600" });
  const result = await runSuite({ cwd, paths: ["."], signal: AbortSignal.timeout(300) });
  expect(result).toMatchObject({ ok: false, counts: { "not-run": 1 }, stopReason: "it was cancelled" });
});

test.each([
  [{ paths: ["gone"] }, "does not exist"],
  [{ paths: ["."], timeout: 0 }, "timeout"],
  [{ paths: ["."], workers: Number.NaN }, "workers"],
])("runSuite rejects %j", async (options, message) => {
  const rejection = await runSuite({ cwd: tempFolder({ "a.mrl": "ENR." }), ...options }).catch(
    (error) => error,
  );
  expect(rejection).toBeInstanceOf(UserError);
  expect(rejection.message).toContain(message);
});

test("runScript hands over artifacts, and calls do not disturb each other", async () => {
  const cwd = tempFolder({ "a.mrl": "FOR.$$I|1|3\nPAU.0.01\nPRT.$$ID$$I\nNEX.\nTST.Attach|a.mrl" });
  const results = await Promise.all(["x", "y"].map((ID) => runScript("a.mrl", { cwd, var: { ID } })));
  expect(results).toMatchObject([
    { output: ["x1", "x2", "x3"], artifacts: [{ name: "a.mrl" }] },
    { output: ["y1", "y2", "y3"] },
  ]);
});

test("running and checking warn of an unknown option, and go on", async () => {
  const warn = vi.spyOn(process, "emitWarning").mockImplementation(() => {});
  onTestFinished(() => warn.mockRestore());
  const cwd = tempFolder({ "a.mrl": "PRT.1" });
  const { signal } = new AbortController();
  const suite = { cwd, paths: ["."], signal, onAttempt() {}, json: "o.json", reports: { jnuit: "o.xml" } };
  expect((await runSuite(suite)).ok).toBe(true);
  expect((await runScript("a.mrl", { cwd, signal, source: "PRT.2", stict: true })).output).toEqual(["2"]);
  expect(checkSource("PRT.1", { cwd, file: "b.mrl", vars: {} })).toEqual([]);
  expect(warn.mock.calls).toEqual(
    [
      "runSuite has no option json; did you mean reports.json?",
      "runSuite has no option reports.jnuit; did you mean reports.junit?",
      "runScript has no option stict; did you mean strict?",
      "checkSource has no option vars; did you mean var?",
    ].map((message) => [message, { code: "MRL_UNKNOWN_OPTION" }]),
  );
});

test.each([{ workers: "2" }, { exclude: "*.bak" }, { exclude: [""], encoding: "" }, { start: "1" }])(
  "replaceInFiles takes %j",
  async (options) => {
    const cwd = tempFolder({ "a.txt": "old" });
    const call = { cwd, find: "old", replacement: "new", paths: ["."], ...options };
    expect((await replaceInFiles(call)).changed).toEqual([{ path: "a.txt", matches: 1 }]);
  },
);

test.each([
  [{ dryrun: true }, "replaceInFiles has no option dryrun; did you mean dryRun?"],
  [{ reports: { xml: "o.xml" } }, "replaceInFiles has no option reports.xml"],
  [{ noUndo: "false" }, 'the option noUndo needs true or false, not "false"'],
  [{ replacement: null }, "the option replacement needs a text, not null"],
])("replaceInFiles refuses %j, and writes nothing", async (options, message) => {
  const cwd = tempFolder({ "a.txt": "old" });
  const call = replaceInFiles({ cwd, find: "old", replacement: "new", paths: ["."], ...options });
  await expect(call).rejects.toBeInstanceOf(UserError);
  await expect(call).rejects.toThrow(message);
  expect([fs.readdirSync(cwd), readText(cwd, "a.txt")]).toEqual([["a.txt"], "old"]);
});

test("undoReplace refuses what it does not know, and restores nothing", async () => {
  const cwd = tempFolder({ "a.txt": "old" });
  const { runId } = await replaceInFiles({ cwd, find: "old", replacement: "new", paths: ["."] });
  await expect(undoReplace({ cwd, dryRun: true })).rejects.toThrow("undoReplace has no option dryRun");
  await expect(undoReplace(runId)).rejects.toThrow("undoReplace needs an object of options");
  expect(readText(cwd, "a.txt")).toBe("new");
});
