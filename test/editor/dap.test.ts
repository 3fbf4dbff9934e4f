import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { DebugClient } from "@vscode/debugadapter-testsupport";
import { expect, onTestFinished, test } from "vitest";
import { MRL } from "../support/cli.js";
import { readText, tempFolder } from "../support/folder.js";
import { needsUnix } from "../support/platform.js";

const threadId = 1;

/** Starts `mrl dap` under VS Code's test client. `breakpoints` has a list for each file. */
async function debug(files, { breakpoints = {}, filters, env, initialize, ...launch } = {}) {
  const cwd = tempFolder(files);
  const child = spawn(process.execPath, [MRL, "dap"], {
    cwd,
    env: { ...process.env, NO_COLOR: "1", ...env },
  });
  onTestFinished(() => void child.kill("SIGKILL"));
  const client = new DebugClient("", "", "mrl");
  client.connect(child.stdout, child.stdin);
  const session = { client, child, cwd, output: "", placed: [] };
  client.on("output", ({ body }) => {
    session.output += body.output;
  });

  /** Does something, and gives where the script next stops, or its exit code. */
  session.after = async (action) => {
    const next = Promise.race([once(client, "stopped"), once(client, "exited")]);
    await (typeof action === "string" ? client.send(action, { threadId }) : action());
    const [{ body }] = await next;
    client.removeAllListeners("stopped").removeAllListeners("exited").removeAllListeners("error");
    if ("exitCode" in body) return `exit ${body.exitCode}`;
    const { stackFrames } = (await client.stackTraceRequest({ threadId })).body;
    return `${body.reason} ${stackFrames.map(({ source, line }) => `${source.name}:${line}`).join(" < ")}`;
  };
  const list = async (variablesReference, page) =>
    (await client.variablesRequest({ variablesReference, ...page })).body.variables;
  session.scope = async (name, frameId = 1, inner, page) => {
    const { scopes } = (await client.scopesRequest({ frameId })).body;
    let variables = await list(scopes.find((scope) => scope.name === name).variablesReference);
    if (inner) variables = await list(variables.find((each) => each.name === inner).variablesReference, page);
    return Object.fromEntries(variables.map((each) => [each.name, each.value]));
  };
  session.evaluate = async (expression) =>
    (await client.evaluateRequest({ expression, frameId: 1 })).body.result;

  await client.initializeRequest(initialize);
  await client.launchRequest({ program: "a.mrl", cwd, ...launch });
  for (const [name, list] of Object.entries(breakpoints)) {
    const source = { path: path.join(cwd, name) };
    session.placed.push(
      ...(await client.setBreakpointsRequest({ source, breakpoints: list })).body.breakpoints,
    );
  }
  if (filters) await client.setExceptionBreakpointsRequest({ filters });
  return session;
}

const WITH_SUBROUTINE = {
  "a.mrl": "#INC:_lib.mrl\nFOR.$$I|1|3\n  SUB.Call|Double|$$I\n  PRT.got $tos$\nNEX.",
  "_lib.mrl": "SUB.Define|Double|$$N\n  ' twice\n  CAL.$$R=$$N*2\n  SUB.Return|$$R\nSUB.End",
};

test("a client need not name its format of paths, but one that wants URIs is refused", async () => {
  const breakpoints = { "a.mrl": [{ line: 4 }] };
  const session = await debug(WITH_SUBROUTINE, { initialize: { adapterID: "mrl" }, breakpoints });
  expect(await session.after("configurationDone")).toBe("breakpoint a.mrl:4");
  await expect(debug({}, { initialize: { pathFormat: "uri" } })).rejects.toThrow("native paths");
});

test("the test client's own breakpoint sequence works", async () => {
  const cwd = tempFolder(WITH_SUBROUTINE);
  const child = spawn(process.execPath, [MRL, "dap"], { cwd });
  onTestFinished(() => void child.kill("SIGKILL"));
  const client = Object.assign(new DebugClient("", "", "mrl"), { defaultTimeout: 60_000 });
  client.connect(child.stdout, child.stdin);
  const program = path.join(cwd, "a.mrl");
  const [, , stack] = await client.hitBreakpoint({ program }, { path: program, line: 4 });
  expect(stack.body.stackFrames).toMatchObject([{ line: 4 }]);
  await client.disconnectRequest();
  expect(await once(child, "close")).toEqual([0, null]);
});

test("stops in an include when a condition holds, shows calls and variables, and steps", async () => {
  const breakpoints = {
    "_lib.mrl": [{ line: 2, condition: "$$N=2" }],
    "a.mrl": [{ line: 9 }, { line: 4, condition: "$$I" }],
  };
  const session = await debug(WITH_SUBROUTINE, { breakpoints });
  expect(session.placed).toMatchObject([
    { verified: true, line: 3 },
    { verified: false, message: expect.stringContaining("no statement") },
    { verified: false, message: expect.stringContaining("condition") },
  ]);
  expect(await session.after("configurationDone")).toBe("breakpoint _lib.mrl:3 < a.mrl:3");
  expect(await session.scope("Subroutine")).toEqual({ $$N: '"2"', $$R: "(no value)" });
  expect(await session.scope("Variables", 2)).toEqual({ $$I: '"2"' });
  expect([await session.evaluate("$$N*21"), await session.evaluate("$$N")]).toEqual(["42", "2"]);
  expect(await session.after("next")).toBe("step _lib.mrl:4 < a.mrl:3");
  expect(await session.after("stepOut")).toBe("step a.mrl:4");
  expect(await session.scope("Stack")).toEqual({ top: '"4"', 1: '"2"' });
  await session.after("next");
  expect(await session.after("next")).toBe("step a.mrl:3");
  expect(await session.after("stepIn")).toBe("step _lib.mrl:3 < a.mrl:3");
  expect(await session.after("continue")).toBe("exit 0");
  expect(session.output).toBe("got 2\ngot 4\ngot 6\na.mrl: passed\n");
});

test("stops at a failed check with its arrays and maps, and masks secrets", async () => {
  const source = "ARR.Parse|1|a;b;$$KEY|;\nMAP.Set|seen|k|$$KEY\nPRT.$$KEY\nTST.Equal|$$KEY|{x}|wrong";
  const session = await debug({ "a.mrl": source }, { secret: "KEY", env: { KEY: "hunter2-hunter2" } });
  expect(await session.after("configurationDone")).toBe("exception a.mrl:4");
  const { description } = (await session.client.exceptionInfoRequest({ threadId })).body;
  expect(description).toMatch(/wrong.*expected: "\{x\}".*actual: "\*\*\*"/s);
  expect(await session.scope("Arrays", 1, "1", { start: 1, count: 2 })).toEqual({ 1: '"b"', 2: '"***"' });
  expect(await session.scope("Maps", 1, "seen")).toEqual({ k: '"***"' });
  expect(await session.evaluate("$$KEY")).toBe("***");
  expect(await session.after("continue")).toBe("exit 1");
  expect(session.output).not.toContain("hunter2");
});

test("runs past a failure if told to", async () => {
  const session = await debug({ "a.mrl": "TST.Fail|no" }, { filters: [] });
  expect(await session.after("configurationDone")).toBe("exit 1");
  expect(session.output).toContain("a.mrl:1: failed: no");
});

test("the time limit rests while it is stopped", async () => {
  const session = await debug({ "a.mrl": "'@timeout 2\nPRT.a\nPAU.0.01" }, { stopOnEntry: true });
  expect(await session.after("configurationDone")).toBe("entry a.mrl:2");
  await sleep(2100);
  expect(await session.after("continue")).toBe("exit 0");
});

test("pauses a busy loop, and cleans up when the editor goes away", async () => {
  const source = "'@finally Clean\n:again\nJMP.again\n:Clean\nFIL.Write|cleaned|yes\nENR.";
  const session = await debug({ "a.mrl": source });
  await session.client.configurationDoneRequest();
  await expect(session.evaluate("1+1")).rejects.toThrow("not stopped");
  expect(await session.after("pause")).toBe("pause a.mrl:3");
  session.child.stdin.end();
  await once(session.child, "close");
  expect(readText(session.cwd, "cleaned")).toBe("yes");
});

test("debugs a chosen case and its set-up, with the configuration's variables", async () => {
  const files = {
    "mrl.config.json": '{ "var": { "HOST": "test1" } }',
    "a.mrl": "'@setup _up.mrl\n'@cases rows.csv\nPRT.$$HOST:$$PORT/$$NAME",
    "_up.mrl": "$$PORT=80\nTST.Export|$$PORT",
    "rows.csv": "name\nann\nbob\n",
  };
  const session = await debug(files, {
    case: "bob",
    breakpoints: { "a.mrl": [{ line: 3 }], "_up.mrl": [{ line: 2 }] },
  });
  expect(await session.after("configurationDone")).toBe("breakpoint _up.mrl:2");
  expect(await session.after("continue")).toBe("breakpoint a.mrl:3");
  expect((await session.client.threadsRequest()).body.threads[0].name).toBe("a.mrl [bob]");
  expect(await session.after("continue")).toBe("exit 0");
  expect(session.output).toMatch(/^test1:80\/bob\n/);
});

test("finds a breakpoint that the editor names through a link", async () => {
  needsUnix("symbolic links");
  const session = await debug({ "real/a.mrl": "PRT.a\nPRT.b" }, { program: "real/a.mrl" });
  fs.symlinkSync(path.join(session.cwd, "real"), path.join(session.cwd, "link"), "junction");
  const source = { path: path.join(session.cwd, "link/a.mrl") };
  await session.client.setBreakpointsRequest({ source, breakpoints: [{ line: 2 }] });
  expect(await session.after("configurationDone")).toBe("breakpoint a.mrl:2");
});

test.each([
  [{ program: undefined }, 'needs "program"'],
  [{ program: "gone.mrl" }, "no script found"],
  [{ timeout: "soon" }, "timeout"],
  [{}, 'a.mrl:2: unknown label "{x}"'],
])("a launch with %j is refused: %s", async (launch, message) => {
  await expect(debug({ "a.mrl": "PRT.a\nJMP.{x}" }, launch)).rejects.toThrow(message);
});
