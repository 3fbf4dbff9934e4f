import path from "node:path";
import { expect, test } from "vitest";
import { Debugger } from "../../src/interpreter/debug/debugger.js";
import { execute } from "../../src/interpreter/runtime/execute.js";
import { lines, prepare } from "./attempt.js";

/** `next` resumes, and gives the next stop as `reason line`, or the script's status. */
function debugging(source, { timeout = 30, ...options } = {}) {
  const { cwd, script, host } = prepare(lines(source), options);
  let onStop = null;
  const session = new Debugger(script, (stop) => onStop(stop), true);
  let ending = null;
  const next = (how = "continue") =>
    new Promise((resolve) => {
      onStop = ({ reason }) => resolve(`${reason} ${session.frames()[0].line}`);
      session.resume(how);
      ending ??= execute(script, host, timeout, { observe: session.observe });
      ending.then(({ status }) => resolve(status));
    });
  return { session, next, host, file: (name = "main.mrl") => path.join(cwd, name) };
}

const CALLS =
  "$$N=5 ⏎ SUB.Call|Down|2 ⏎ PRT.end ⏎ SUB.Define|Down|$$K ⏎ IVV.$$K>1 ⏎ SUB.Call|Down|1 ⏎ EIF. ⏎ SUB.End";

test("steps go in, over and out", async () => {
  const { next, host } = debugging(CALLS);
  const stops = [];
  for (const how of ["in", "over", "in", "over", "over", "out", "in"]) stops.push(await next(how));
  expect(stops).toEqual(["entry 1", "step 2", "step 5", "step 6", "step 7", "step 3", "passed"]);
  expect(host.output).toEqual(["end"]);
});

test("each call has its own variables", async () => {
  const { session, next, file } = debugging(CALLS);
  session.setBreakpoints(file(), [{ line: 8 }]);
  await next();
  expect(await next()).toBe("breakpoint 8");
  expect(session.frames().map(({ name, line }) => `${name} ${line}`)).toEqual([
    "Down 8",
    "Down 6",
    "undefined 2",
  ]);
  const shown = (frame) => session.variables(frame).map(({ name, value }) => `${name}=${value}`);
  expect([0, 1, 2].map(shown)).toEqual([["$$K=1", "$$N=5"], ["$$K=2", "$$N=5"], ["$$N=5"]]);
  expect(session.evaluate("$$K*$$N", 1)).toBe("10");
});

test("a breakpoint may have a condition, and stand in an include", async () => {
  const files = { "body.mrl": "' counts\nVIC.$$SUM|$$I" };
  const { session, next, file } = debugging("FOR.$$I|1|30000 ⏎ #INC:body.mrl ⏎ NEX.", { files });
  expect(
    session.setBreakpoints(file("body.mrl"), [
      { line: 1, condition: "$$I=20000" },
      { line: 9 },
      { line: 2, condition: "$$TYPO=1" },
    ]),
  ).toMatchObject([
    { line: 2 },
    { problem: expect.any(String) },
    { problem: expect.stringContaining("$$TYPO") },
  ]);
  await next();
  expect([await next(), session.evaluate("$$I"), await next()]).toEqual(["breakpoint 2", "20000", "passed"]);
});

test("it stops at a failure that counts, and shows values without changing them", async () => {
  const source = "FOR.Retry|9 ⏎ VIC.$$N ⏎ TST.Equal|$$N|2 ⏎ NEX. ⏎ ARR.Parse|3|a,b ⏎ TST.Fail|x";
  const { session, next } = debugging(source);
  await next();
  expect(await next()).toBe("failure 6");
  expect(["$$N!=2", "$$N + $tos$", "try $$N", "$tos$"].map((text) => session.evaluate(text))).toEqual([
    "false",
    "4",
    "try 2",
    "2",
  ]);
  expect(() => session.evaluate("$$N/0")).toThrow("division by zero");
  const [array] = session.collections();
  expect([array.name, [...array.entries()], session.stack()]).toEqual([
    "3",
    [
      [0, "a"],
      [1, "b"],
    ],
    [2],
  ]);
  expect([session.frames()[0].line, await next()]).toEqual([6, "failed"]);
});

test("the time limit rests while it is stopped", async () => {
  const { next } = debugging("PAU.0", { timeout: 1 });
  await next();
  await new Promise((wake) => setTimeout(wake, 1100));
  expect(await next()).toBe("passed");
});

test("a busy script can be paused, and then ended with its clean-up", async () => {
  const { session, next, host } = debugging("'@finally tidy ⏎ :again ⏎ JMP.again ⏎ :tidy ⏎ PRT.tidy");
  await next();
  setTimeout(() => session.pause(), 10);
  expect(await next()).toBe("pause 3");
  host.cancelled = true;
  session.detach();
  expect([await next(), host.output]).toEqual(["stopped", ["tidy"]]);
});

test("a text block is one step, and a breakpoint in its text moves to the next statement", async () => {
  const { session, next, file } = debugging("$$A=1 ⏎ STR.Block|$$B ⏎ PRT.$$A ⏎ STR.End ⏎ PRT.$$B");
  expect(session.setBreakpoints(file(), [{ line: 3 }])).toEqual([{ line: 5 }]);
  expect([await next("in"), await next("in"), await next("in")]).toEqual([
    "entry 1",
    "step 2",
    "breakpoint 5",
  ]);
  expect(session.variables(0)).toMatchObject([{ value: 1 }, { name: "$$B", value: "PRT.1" }]);
});
