import { expect, onTestFinished, test, vi } from "vitest";
import { execute } from "../../src/interpreter/runtime/execute.js";
import { isTracePart, TRACE_MEDIA_TYPE } from "../../src/results/trace.js";
import { hideSecrets } from "../../src/text/secrets.js";
import { traceText } from "../../src/text/trace-text.js";
import { lines, prepare } from "./attempt.js";

async function traced({ cwd, script, host }, keep = () => true) {
  await execute(script, host, 30, { trace: { cwd, keep } });
  const json = host.artifacts.find(({ mediaType }) => mediaType === TRACE_MEDIA_TYPE);
  return json && JSON.parse(json.data);
}

test("a trace has each statement with its values, and its source", async () => {
  const files = { "lib.mrl": "SUB.Define|Show|$$V\nPRT.got $$V\nSUB.End" };
  const source =
    "#INC:lib.mrl ⏎ ARR.Parse|1|a ⏎ FOR.Items|1|$$X ⏎ SUB.Call|Show|$$X ⏎ NEX. ⏎ TST.Equal|$$X|b";
  const trace = await traced(prepare(lines(source), { files }));
  expect(trace.steps.at(-1).failure).toEqual({ message: "the values differ", expected: "b", actual: "a" });
  expect(
    traceText(trace)
      .replace(/^ +[\d.]+ s| +\(\d+ ms\)/gm, "")
      .replace(/ +/g, " ")
      .split("\n"),
  ).toEqual([
    "Trace:",
    " main.mrl:2 ARR.Parse|1|a",
    ' sets $tos$ = "1"',
    " main.mrl:3 FOR.Items|1|$$X",
    ' sets $$X = "a"',
    " main.mrl:4 SUB.Call|Show|$$X",
    ' with $$X = "a"',
    ' sets $$V = "a"',
    " lib.mrl:2 PRT.got $$V",
    ' with $$V = "a"',
    ' prints "got a"',
    " lib.mrl:3 SUB.End",
    " main.mrl:5 NEX.",
    " main.mrl:6 TST.Equal|$$X|b",
    ' with $$X = "a"',
    " fails: the values differ",
    "",
  ]);
});

test("it keeps the last steps, and a long clean-up does not push the failure out", async () => {
  const loop = "FOR.$$I|1|20000 ⏎ $$S=$$S,row ⏎ NEX.";
  const prepared = prepare(lines(`'@finally tidy ⏎ ${loop} ⏎ TST.Fail|x ⏎ :tidy ⏎ ${loop}`));
  const { steps, leftOut } = await traced(prepared);
  expect([steps.length, leftOut, steps[499].failure.message]).toEqual([600, 39_502, "x"]);
  expect(prepared.host.artifacts[0].data.length).toBeLessThan(200_000);
});

test("it names the pictures of its last actions", async () => {
  const prepared = prepare("FOR.$$I|1|80\nSTS.CLEAR\nNEX.");
  const action = prepared.script.instructions[1];
  action.command = { ...action.command, run: (machine) => machine.trace.picture(Buffer.from("png")) };
  const names = (await traced(prepared)).steps.flatMap(({ picture }) => picture ?? []);
  expect([names.length, names.at(-1)]).toEqual([50, "trace-step-160.png"]);
  expect(prepared.host.artifacts.filter(isTracePart).map(({ name }) => name)).toEqual([
    ...names,
    "trace.json",
  ]);
});

test("secrets are masked before values are cut", async () => {
  vi.stubEnv("MRL_TEST_TOKEN", "zq9zq8zq7zq6zq5");
  onTestFinished(hideSecrets(["MRL_TEST_TOKEN"]));
  const variables = { T: `${"-".repeat(194)}zq9zq8zq7zq6zq5` };
  const trace = await traced(prepare("$$U=$$T\nPRT.$$U\nPUS.$$U\nLOF.$$U|$$I\nTST.Fail|$$T", { variables }));
  expect(JSON.stringify(trace)).toContain("-***");
  expect(JSON.stringify(trace)).not.toMatch(/zq\d/);
});

test("a trace that is not wanted is not attached", async () => {
  expect(await traced(prepare("PRT.a"), ({ status }) => status !== "passed")).toBeUndefined();
});
