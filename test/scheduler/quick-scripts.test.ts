import { expect, test } from "vitest";
import { tempFolder } from "../support/folder.js";
import { artifactsIn } from "../support/stored-run.js";
import { numberedScripts, query, runIn } from "../support/suite.js";

test("among quick scripts, which travel in batches, each keeps all of its own", async () => {
  const extras = {
    400: "FOR.$$I|1|20000\nPRT.a line that is one of many\nNEX.",
    500: "TST.Attach|data.bin",
    600: "PRT.$$NOTHING",
    700: "TST.Skip|not today",
    800: "PAU.0.5",
    900: "END.1",
  };
  const cwd = tempFolder({
    ...numberedScripts(1000, (n) => `'@tag t${n}\nPRT.größe ${n} 🚀\n${extras[n] ?? ""}`),
    "data.bin": "x".repeat(2_000_000),
  });
  const { report, scripts } = await runIn(cwd, [".", "--workers", "1"]);

  expect(report.run.counts).toMatchObject({ passed: 998, skipped: 1, failed: 1, "not-run": 0 });
  expect(report.scripts.map(({ tags }) => tags)).toEqual(Array.from({ length: 1000 }, (_, n) => [`t${n}`]));
  const rows = query(cwd, "SELECT * FROM attempts JOIN scripts ON id = script_id ORDER BY path");
  const printed = { 400: "a line that is one of many\n".repeat(20_000), 600: "$$NOTHING\n" };
  expect(rows.map(({ output }) => output)).toEqual(rows.map((_, n) => `größe ${n} 🚀\n${printed[n] ?? ""}`));
  expect(rows.filter(({ warnings }) => warnings).map((row) => row.path)).toEqual(["s600.mrl"]);
  expect(rows[800]).toMatchObject({ lane: "pool", worker: 1, machine: rows[900].machine });
  expect(rows[800].duration_ms).toBeGreaterThan(400);
  expect(rows[801].started_at).toBeGreaterThan(rows[800].started_at + 400);
  expect([scripts["s900.mrl"].status, artifactsIn(cwd).length]).toEqual(["failed", 1]);
});
