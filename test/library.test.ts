import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { runScript, runSuite, UserError } from "../src/library/index.js";
import { tempFolder } from "./support/folder.js";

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
