import type { ChildProcess } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import type { Readable } from "node:stream";
import { describeError, errorCode } from "../../errors.js";
import { decodeText } from "../../files/encoding.js";
import { MAX_VALUE_CHARACTERS } from "../limits.js";
import { replaceEach } from "../runtime/long-text.js";
import type { Machine } from "../runtime/machine.js";
import { ScriptError } from "../runtime/outcome.js";
import { type Command, command, param } from "./command.js";

/** How long output may still arrive after a program's exit, if a child of it holds the pipes open. */
const DRAIN_MS = 250;

/** A bare name is a file beside the script if there is one, and is otherwise looked up on PATH. */
function locate(machine: Machine, program: string): string {
  const resolved = machine.paths.resolve(program);
  if (/[\\/]/.test(program)) return resolved;
  return fs.statSync(resolved, { throwIfNoEntry: false })?.isFile() ? resolved : program;
}

async function start(
  machine: Machine,
  written: string,
  args: string[],
  captureOutput: boolean,
): Promise<ChildProcess> {
  const program = locate(machine, written);
  try {
    return await machine.host.startProgram(program, args, { cwd: machine.paths.scriptFolder, captureOutput });
  } catch (error) {
    const notOnPath = errorCode(error) === "ENOENT" && !path.isAbsolute(program);
    const cause = notOnPath
      ? "it is neither beside the script nor on PATH (arguments go after a |, not after a space)"
      : describeError(error);
    throw new ScriptError(`cannot start ${program}: ${cause}`);
  }
}

function collect(stream: Readable | null, onOverflow: (error: Error) => void): () => string {
  const chunks: Buffer[] = [];
  let bytes = 0;
  stream?.on("data", (chunk: Buffer) => {
    bytes += chunk.length;
    if (bytes <= MAX_VALUE_CHARACTERS) chunks.push(chunk);
    else onOverflow(new ScriptError("a program's output may be at most 256 MiB"));
  });
  return () => decodeText(Buffer.concat(chunks)).text;
}

function finished(child: ChildProcess): Promise<{ stdout: string; stderr: string }> {
  return new Promise<() => { stdout: string; stderr: string }>((resolve, reject) => {
    const [stdout, stderr] = [collect(child.stdout, reject), collect(child.stderr, reject)];
    const done = (): void => resolve(() => ({ stdout: stdout(), stderr: stderr() }));
    child.once("close", done);
    // The immediate lets the pipes be read once more, even if this thread was kept waiting.
    child.once("exit", () => setTimeout(() => setImmediate(done), DRAIN_MS).unref());
  }).then((decode) => decode());
}

/** As a shell reports it: 128 plus the signal's number for a program that was killed. */
async function exitCode(child: ChildProcess): Promise<number> {
  if (child.signalCode === null) return child.exitCode ?? 0;
  return 128 + (await import("node:os")).constants.signals[child.signalCode];
}

const program = param.text("program");
const programArguments = param.repeated(param.text("argument"));

export const programCommands: Command[] = [
  command({
    names: ["EXE."],
    origin: "inferred",
    summary: "Starts a program without a shell, and does not wait. `#pid#` is then its process id.",
    details:
      "A bare name is looked for beside the script, then on `PATH`. The program starts in the script's folder. " +
      "It and its children end with the script, unless the script has `'@keep-programs`.",
    example: { source: "EXE.node|-e|setTimeout(() => {}, 60000)\nTST.True|#pid#>0", output: "" },
    params: [program, programArguments],
    async run(machine, written, args) {
      machine.processId = (await start(machine, written, args, false)).pid ?? 0;
    },
  }),
  command({
    names: ["PRC.Run"],
    origin: "extension",
    summary: "Runs a program without a shell, gives its standard output and pushes its exit code.",
    details:
      "The program is found as for `EXE.`. The output keeps its final line end. Its standard error goes " +
      "to the script's output, marked `[PRC]`. A program that a signal ended gives 128 plus the signal's number.",
    example: {
      source: "PRC.Run|$$OUT|node|-p|6*7\nSTR.Trim|$$OUT|$$OUT\nPRT.$$OUT, code $tos$",
      output: "42, code 0",
    },
    params: [param.output("OUTPUT"), program, programArguments],
    async run(machine, result, written, args) {
      const child = await start(machine, written, args, true);
      try {
        const { stdout, stderr } = await machine.until(finished(child));
        if (stderr.trim() !== "") machine.print(`[PRC] ${replaceEach(stderr.trimEnd(), "\n", "\n[PRC] ")}`);
        machine.set(result, machine.checked(stdout));
        machine.stack.push(await exitCode(child));
      } finally {
        child.stdout?.destroy();
        child.stderr?.destroy();
      }
    },
  }),
];
