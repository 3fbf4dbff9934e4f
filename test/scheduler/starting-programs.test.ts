import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { isRunning } from "../desktop/support/processes.js";
import { mrl } from "../support/cli.js";
import { readText, tempFolder } from "../support/folder.js";
import { requireTools } from "../support/tools.js";

requireTools("setsid", "prlimit", "strace");

const STAY = "sh -c 'echo $$ >> pids; exec sleep 600'";
/** Each process is left by a program that has ended: in its group, in another group, and in another session. */
const DAEMONS = [
  `(env -i ${STAY} &)`,
  `(env -i timeout 600 ${STAY} &)`,
  `(setsid ${STAY} &)`,
  "while [ $(wc -l < pids) -lt 3 ]; do sleep 0.05; done",
].join("\n");

function notedProcesses(folder) {
  const pids = readText(folder, "pids").split("\n").filter(Boolean).map(Number);
  onTestFinished(() => {
    for (const pid of pids.filter(isRunning)) process.kill(pid, "SIGKILL");
  });
  return pids;
}

describe.each([
  ["posix_spawn", {}],
  ["Node's spawn", { MRL_NODE_SPAWN: "1" }],
])("a program started with %s", (way, env) => {
  async function passes(folder, args = ["run", "a.mrl", "--no-html"], through = []) {
    const { code, stdout, stderr } = await mrl(folder, args, { env, through });
    expect(code, stdout + stderr).toBe(0);
  }

  test("is really started in that way", async () => {
    const folder = tempFolder({ "a.mrl": "PRC.Check|$$O|readlink|/proc/self/fd/1\nFIL.Write|output|$$O" });
    await passes(folder);
    expect(readText(folder, "output")).toMatch(way === "posix_spawn" ? /^pipe:/ : /^socket:/);
  });

  test("has its own session, none of mrl's descriptors, and no blocked or ignored signal", async () => {
    const folder = tempFolder({
      "a.mrl": [
        "EXE.sleep|600",
        "PRC.Check|$$O|cat|/proc/self/status\nFIL.Write|status|$$O",
        "PRC.Check|$$O|ls|/proc/self/fd\nFIL.Write|descriptors|$$O",
      ].join("\n"),
    });
    await passes(folder);
    const field = (name) => new RegExp(`^${name}:.*?(\\w+)$`, "m").exec(readText(folder, "status"))[1];
    expect(field("NSsid")).toBe(field("Pid"));
    expect([field("SigBlk"), field("SigIgn")].map((bits) => BigInt(`0x${bits}`))).toEqual([0n, 0n]);
    // Whoever started the tests may have left a descriptor open for all descendants.
    expect(readText(folder, "descriptors").trim()).toBe(String(execFileSync("ls", ["/proc/self/fd"])).trim());
  });

  test("gets its arguments, input, folder and environment, and is found on the script's PATH", async () => {
    const folder = tempFolder({
      "bin/tool": '#!/bin/sh\nprintf "%s;" "$@" "$COLOUR" "$(basename "$PWD")"; cat',
      "shadow/tool": "not executable",
      "a.mrl": [
        "ENV.Set|PATH|../shadow:../bin:/usr/bin:/bin\nENV.Set|COLOUR|grün 😀\nPRC.Folder|bin\nPRC.Input|in",
        "PRC.Check|$$O|tool|a b||ä\nFIL.Write|shadowed|$$O",
        "ENV.Set|PATH|../bin:/usr/bin:/bin\nPRC.Input|in",
        "PRC.Check|$$O|tool|a b||ä\nFIL.Write|direct|$$O",
      ].join("\n"),
    });
    fs.chmodSync(path.join(folder, "bin/tool"), 0o755);
    await passes(folder);
    for (const file of ["shadowed", "direct"]) expect(readText(folder, file)).toBe("a b;;ä;grün 😀;bin;in");
  });

  test("gives its exit code or its signal, and may lack a #! line", async () => {
    const folder = tempFolder({
      plain: "exit 7",
      "a.mrl": [
        "PRC.Run|$$O|./plain\nTST.Equal|$tos$|7",
        "PRC.Run|$$O|sh|-c|exit 255\nTST.Equal|$tos$|255",
        "PRC.Run|$$O|sh|kill.sh\nTST.Equal|$tos$|137",
      ].join("\n"),
      "kill.sh": "kill -9 $$",
    });
    fs.chmodSync(path.join(folder, "plain"), 0o755);
    await passes(folder);
  });

  test("is refused when an argument holds a NUL, and not run with a part of it", async () => {
    const folder = tempFolder({ "a.mrl": "PRC.Check|$$O|touch|made$nul$not" });
    expect((await mrl(folder, ["exec", "a.mrl"], { env })).code).toBe(1);
    expect(fs.existsSync(path.join(folder, "made"))).toBe(false);
  });

  test.each([
    ["a worker", ["run", "a.mrl", "--no-html"]],
    ["mrl exec", ["exec", "a.mrl"]],
    ["a set-up", ["run", "b.mrl", "--no-html"]],
  ])("leaves no daemon behind in %s", async (_, args) => {
    const folder = tempFolder({
      pids: "",
      "daemons.sh": `exec > /dev/null 2>&1\n${DAEMONS}`,
      "a.mrl": "PRC.Check|$$O|sh|daemons.sh\nPRC.Check|$$O|true",
      "b.mrl": "'@setup a.mrl\nPRT.ready",
    });
    await passes(folder, args);
    const daemons = notedProcesses(folder);
    expect(daemons).toHaveLength(3);
    expect(daemons.filter(isRunning)).toEqual([]);
  });

  test("leaves no daemon behind although it ends at once", async () => {
    const folder = tempFolder({
      "a.sh": "env -i sleep 600 > /dev/null 2>&1 & echo $! >> pids",
      "a.mrl": "FOR.$$I|1|20\nPRC.Check|$$O|sh|a.sh\nNEX.",
    });
    await passes(folder);
    const daemons = notedProcesses(folder);
    expect(daemons).toHaveLength(20);
    expect(daemons.filter(isRunning)).toEqual([]);
  });

  test("gives all its output in order, and its exit code, whenever it writes, closes and ends", async () => {
    const rows = ["0", "0.004", "0.008", "0.012", "0.05"].flatMap((pause) =>
      [1, 3000, 60_000].map((lines, at) => `${pause}-${at},${pause},${lines}`),
    );
    const folder = tempFolder({
      "n.csv": `case,PAUSE,LINES\n${rows.join("\n")}`,
      "a.sh": "seq $2; echo early >&2; sleep $1; echo late; echo late >&2; exec >&- 2>&-; sleep $1; exit 3",
      "a.mrl": [
        "'@cases n.csv\nPRC.Run|$$O|sh|a.sh|$$PAUSE|$$LINES\nTST.Equal|$tos$|3",
        "PRC.Errors|$$E\nTST.Equal|$$E|early$lf$late$lf$\nFIL.Write|$$PAUSE-$$LINES.txt|$$O",
      ].join("\n"),
    });
    await passes(folder);
    for (const [, pause, lines] of rows.map((row) => row.split(",")))
      expect(readText(folder, `${pause}-${lines}.txt`)).toBe(`${execFileSync("seq", [lines])}late\n`);
  });

  test("leaves none of its output in memory", async () => {
    const folder = tempFolder({
      "big.txt": "0123456789\n".repeat(500_000),
      "a.mrl": "FOR.$$I|1|40\nPRC.Input|x\nPRC.Check|$$O|cat|big.txt\nNEX.",
    });
    await passes(folder, ["run", "a.mrl", "--no-html", "--memory", "100"]);
  });

  test.each([[["run", "a.mrl", "--no-html"]], [["exec", "a.mrl"]]])(
    "leaves no zombie when its daemon dies: %j",
    async (args) => {
      const folder = tempFolder({
        "a.sh": "(sleep 600 & echo $! > pid); kill $(cat pid); while kill -0 $(cat pid); do sleep 0.02; done",
        "a.mrl": "'@timeout 60\nPRC.Check|$$O|sh|a.sh",
      });
      await passes(folder, args);
    },
  );

  test("leaves no descriptor behind, whether it starts or not", async () => {
    const folder = tempFolder({
      "n.csv": `n\n${Array.from({ length: 50 }, (_, n) => n).join("\n")}`,
      plain: "true",
      "a.mrl":
        "'@cases n.csv\nPRC.Input|x\nPRC.Check|$$O|true\nPRC.Check|$$O|true\nEXE.sleep|600\nPRC.Check|$$O|./plain",
    });
    fs.chmodSync(path.join(folder, "plain"), 0o755);
    await passes(folder, ["run", "a.mrl", "--no-html", "--workers", "1"], ["prlimit", "--nofile=80"]);
  });

  test("does not make mrl look at the machine's other processes", async () => {
    const folder = tempFolder({ "a.mrl": "PRC.Check|$$O|true\nEXE.sleep|600" });
    await passes(folder, undefined, ["strace", "-f", "-qq", "-e", "trace=openat", "-o", "calls"]);
    const calls = readText(folder, "calls");
    expect(calls).toMatch(/"\/proc\/\d+\/stat"/);
    expect(calls).not.toMatch(/"\/proc\/?"/);
  });
});

test("a program that a real-time signal ends has failed", async () => {
  const folder = tempFolder({ "kill.sh": "kill -40 $$", "a.mrl": "PRC.Check|$$O|sh|kill.sh" });
  expect((await mrl(folder, ["exec", "a.mrl"])).stderr).toContain("sh ended with exit code 168");
});
