import fs from "node:fs";
import fc from "fast-check";
import { afterEach, beforeEach, describe, expect, test, vi } from "vitest";
import { printed, refusal, warningsOf } from "../data/support.js";
import { runSource } from "../support/script.js";
import { runFiles } from "../support/suite.js";

const node = (name, code) => `PRC.Start|${name}|node|-e|${code}\n`;
const FOREVER = "setInterval(() => {}, 1000)";
const ECHO = node("echo", "process.stdin.pipe(process.stdout)");
const isAlive = (pid) => fs.existsSync(`/proc/${pid}/cwd`);

describe.each([
  ["posix_spawn", ""],
  ["Node's spawn", "1"],
])("a named program from %s", (_, byNode) => {
  beforeEach(() => void vi.stubEnv("MRL_NODE_SPAWN", byNode));
  afterEach(() => void vi.unstubAllEnvs());

  test("is asked and answered, on either stream and without line ends", async () => {
    const code =
      'process.stderr.write("Name? "); process.stdin.on("data", (name) => process.stdout.write("hi " + name))';
    const talk = "PRC.Await|ask|Name\\? $|1\nPRC.Send|ASK|Zoë\nPRC.Await|ask|hi (Z\\w+)|1\nARR.Get|1|1|$$WHO";
    const source = `${node("ask", code)}${talk}\nPRC.Wait|ask\nPRC.Output|ask|$$ALL\nPRT.$$WHO, $tos$, $$ALL`;
    expect(await printed(source)).toBe("Zoë, 0, Name? hi Zoë");
  });

  test("is stopped with its descendants, and no other program is", async () => {
    const parent =
      `const { pid } = child_process.spawn("sleep", ["600"], { detached: true, stdio: "ignore" });
      process.on("SIGTERM", () => process.exit(7)); console.log(pid); ${FOREVER}`.replace("\n", "");
    const source = `${ECHO}${node("web", parent)}PRC.Await|web|(\\d+)\\s|1\nARR.Get|1|1|$$PID\nPRC.Stop|web\nPRT.$tos$
      NEF./proc/$$PID/cmdline\nPRT.gone\nELS.\nFIL.Read|/proc/$$PID/cmdline|$$LINE\nTST.Equal|$$LINE|\nPRT.gone\nEIF.
      PRC.Send|echo|here\nPRC.Await|echo|here|1`;
    expect(await printed(source)).toBe("7 / gone");
  });
});

describe("PRC.Await", () => {
  test("does not match the same output twice, and says what came instead", async () => {
    const { failure } = await runSource(
      `${ECHO}PRC.Send|echo|ok, then\nPRC.Await|echo|ok|1\nPRC.Await|echo|ok|1|0.1`,
    );
    expect(failure).toMatchObject({
      line: 4,
      message:
        "echo did not write what the pattern matches within 0.1 s; the last PRC.Send had no $lf$ at its end",
      actual: ", then",
    });
  });

  test("fails at once if the program ends, but still finds its last words", async () => {
    const start = node("web", 'console.error("port taken"); process.exit(2)');
    const { failure, diagnostics } = await runSource(
      `${start}PRC.Await|web|port|1\nPRC.Await|web|ready|1|9999`,
    );
    expect([failure.line, failure.message, diagnostics]).toEqual([
      3,
      "web ended with exit code 2 before it wrote what the pattern matches",
      [],
    ]);
  });

  test("finds a match after more output than is kept, which PRC.Output then refuses", async () => {
    const start = node("log", 'console.log("line\\n".repeat(4e6) + "ready")');
    expect(await refusal(`${start}PRC.Await|log|ready|1|600\nPRC.Output|log|$$ALL`)).toMatch(
      /only the last 16 Mi are kept/,
    );
  });

  test("sees the same text however its bytes are cut and encoded", async () => {
    const write =
      "const b = Buffer.from(process.argv[1], process.argv[2]), at = +process.argv[3]; fs.writeSync(1, b.subarray(0, at)); setTimeout(() => fs.writeSync(1, b.subarray(at)), 30)";
    const property = fc.asyncProperty(
      fc.constantFrom("utf8", "utf16le"),
      fc.integer({ min: 4, max: 12 }),
      async (encoding, cut) => {
        const source = `PRC.Start|w|node|-e|${write}|\ufeffä😀東!|${encoding}|${cut}\nPRC.Await|w|^.*!|1\nARR.Get|1|0|$$ALL\nPRT.$$ALL`;
        expect(await printed(source)).toBe("ä😀東!");
      },
    );
    await fc.assert(property, { seed: 1, numRuns: 8 });
  });
});

test("a program's failure never goes unnoticed, and a stop is none", async () => {
  const dies = `'@allow path-leads-nowhere\n${node("job", "process.exit(3)")}FOR.Retry|600\nNEF./proc/#pid#/stat\nEXF.\nEIF.\nTST.Fail|runs\nNEX.\n`;
  expect(await warningsOf(dies)).toEqual(["2 program-failed"]);
  const isKilled = dies.replace("process.exit(3)", "process.kill(process.pid, 9)");
  expect(await warningsOf(isKilled)).toEqual(["2 program-failed"]);
  expect(await warningsOf(`${dies}PRC.Stop|job`)).toEqual(["9 unread-exit-code"]);
  expect(await warningsOf(`${dies}PRC.Wait|job`)).toEqual(["9 unread-exit-code"]);
  expect(await warningsOf(`${dies}PRC.Wait|job\nTST.Equal|$tos$|3`)).toEqual([]);
  expect(await refusal(`${dies}PRC.Send|job|a`)).toMatch(/job ended with exit code 3/);
  expect(await warningsOf(`${node("job", FOREVER)}PRC.Stop|job\n${node("job", FOREVER)}`)).toEqual([]);
});

test("a failed script keeps the end of its named programs' output, and a passed one does not", async () => {
  const code = `console.log("a\\nb"); fs.writeFileSync(process.argv[1], ""); ${FOREVER}`;
  const start = (name) => `PRC.Start|web|node|-e|${code}|${name}1\nEXE.node|-e|${code}|${name}2
    FOR.Retry|600\nFIL.Size|${name}1\nFIL.Size|${name}2\nNEX.\n`;
  const { scripts } = await runFiles({ "bad.mrl": `${start("bad")}TST.Fail|no`, "good.mrl": start("good") });
  expect(scripts["bad.mrl"].output).toEqual(["[web] the last output of node:", "[web] a", "[web] b"]);
  expect(scripts["good.mrl"]).toMatchObject({ status: "passed", output: [] });
});

test.each([
  [`${ECHO}PRC.Send|ecoh|a`, /no program named "ecoh"; there is "echo"/],
  [ECHO + ECHO, /is running; end it with/],
  ["PRC.Timeout|0", /seconds above 0, or off/],
  ["PRC.Terminal|yes", /write on or off/],
  ["PRC.Terminal|on\nPRC.Start|a|no-such-program", /neither beside the script nor on PATH/],
  ["PRC.Terminal|on\nPRC.Start|a|./main.mrl", /permission denied/],
  [`PRC.Terminal|on\n${ECHO}PRC.Send|echo|${"x".repeat(4096)}`, /at most 4,095 bytes/],
])("is refused (%#)", async (source, message) => {
  expect(await refusal(source)).toMatch(message);
});

test("PRC.Timeout ends a program and fails its command, and PRC.Wait can have a limit too", async () => {
  const source = `'@continue\nPRC.Timeout|0.3\nPRC.Run|$$PID|sh|-c|sleep 600 & echo $!; wait\nPRT.$$PID
    PRC.Timeout|off\nPRC.Check|$$OUT|sleep|0.5\n${node("web", FOREVER)}PRC.Wait|web|0.1`;
  const { failure, output } = await runSource(source);
  expect(failure.message).toMatch(/^sh did not end within 0.3 s, and was ended/);
  expect(failure.later).toMatchObject([{ message: "web did not end within 0.1 s" }]);
  expect(isAlive(output[0])).toBe(false);
});

describe("PRC.Terminal", () => {
  test("is the program's own, does not echo, and has an end of input", async () => {
    const script = 'printf "Key: " >/dev/tty; read key </dev/tty; echo "got $key on $TERM"; cat';
    const talk =
      "PRC.Await|sh|Key: |1\nPRC.Send|sh|abc$lf$rest\nPRC.Wait|sh\nPRC.Output|sh|$$ALL\nPRT.$tos$ $$ALL";
    expect(await printed(`PRC.Terminal|on\nPRC.Start|sh|sh|-c|${script}\n${talk}`)).toBe(
      "0 Key: got abc on dumb / rest",
    );
  });

  test("loses nothing that a program writes just before its end, and leaves no file open", async () => {
    const source = `PRC.Terminal|on\nFOR.$$I|1|30\nPRC.Check|$$OUT|seq|5000\nTST.Matches|$$OUT|^1\\n[^]{23886}5000\\n$\nNEX.`;
    await printed(source);
    const open = () => fs.readdirSync("/proc/self/fdinfo").filter((fd) => /ptmx|pts/.test(linkOf(fd)));
    const linkOf = (fd) =>
      fs.existsSync(`/proc/self/fd/${fd}`) && Number(fd) > 2 ? fs.readlinkSync(`/proc/self/fd/${fd}`) : "";
    await expect.poll(open).toEqual([]);
  });
});
