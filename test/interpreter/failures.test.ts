import path from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { hideSecrets } from "../../src/text/secrets.js";
import { attempt, lines } from "./attempt.js";

test("a failure names the calls and includes that led to it", async () => {
  const files = {
    "outer.mrl": "#INC:steps.mrl",
    "steps.mrl": "PRT.a\nGSB.check",
    "lib.mrl": ":check\nSUB.Call|Inner\nRET.\nSUB.Define|Inner\nTST.Fail|no\nSUB.End",
  };
  const { failure } = await attempt("PRT.start\n#INC:outer.mrl\nENR.\n#INC:lib.mrl", { files });
  expect(failure.callers.map(({ kind, file, line }) => `${kind} ${path.basename(file)}:${line}`)).toEqual([
    "call lib.mrl:2",
    "call steps.mrl:2",
    "include outer.mrl:1",
    "include main.mrl:2",
  ]);
});

test("an unread flag keeps the callers that it had when it was set", async () => {
  const { failure } = await attempt(lines("GSB.load ⏎ ENR. ⏎ :load ⏎ LOF.gone.txt|$$I ⏎ RET."));
  expect(failure).toMatchObject({ line: 4, callers: [{ line: 1 }] });
});

test("endless recursion names only its last calls", async () => {
  const { failure } = await attempt(":again\nGSB.again");
  expect([failure.callers.length, failure.callersLeftOut]).toEqual([20, 99_980]);
});

test.each([
  ["$$A=1 ⏎ $$B=x ⏎ TST.Equal|$$A$$a|$$B|$$C ⏎ $$C=1", [["$$a", "1"], ["$$B", "x"], ["$$C"]]],
  [
    "$$A=4 ⏎ PUS.0 ⏎ CAL.$$R=MAX(-$$A)/$tos$",
    [
      ["$$A", "4"],
      ["$tos$", "0"],
    ],
  ],
  ["$$N=many ⏎ VIC.$$N", [["$$N", "many"]]],
  ["ARR.Dim|1|999 ⏎ ARR.Join|1|x|$$T ⏎ TST.Fail|$$T", [["$$T", `${"x".repeat(200)}…`]]],
])("the variables of %s", async (source, variables) => {
  const { failure } = await attempt(lines(source));
  expect(failure.variables).toEqual(variables.map(([name, value]) => ({ name, value })));
});

test("texts of several lines get a diff, made before they are cut", async () => {
  const same = "line\n".repeat(2000);
  const variables = { A: `one\n${same}two\n`, B: `ONE\n${same}TWO\n` };
  const { failure } = await attempt("TST.Equal|$$A|$$B", { variables });
  expect(failure.diff.lines.filter(({ text }) => text !== "line")).toEqual([
    { expected: 1, text: "ONE" },
    { actual: 1, text: "one" },
    { expected: 2002, text: "TWO" },
    { actual: 2002, text: "two" },
  ]);
  expect((await attempt("TST.Contains|$$A|$$B", { variables })).failure.diff).toBeUndefined();
});

test("no cut leaves a part of a secret", async () => {
  const secret = "zq9zq8zq7zq6zq5";
  vi.stubEnv("MRL_TEST_TOKEN", secret);
  onTestFinished(hideSecrets(["MRL_TEST_TOKEN"]));
  for (const length of [110, 190, 290, 3990, 9000]) {
    const variables = {
      T: `a\n${"-".repeat(length)}${secret}${"-".repeat(190)}end`,
      U: `a\n${"-".repeat(length)}${secret}`,
    };
    const source = "'@continue\nTST.Equal|$$T|$$U\nTST.NotContains|$$T|end\nTST.True|$$T>1";
    const { failure } = await attempt(source, { variables });
    expect(failure.later).toHaveLength(2);
    expect(JSON.stringify(failure)).not.toMatch(/zq\d/);
  }
});
