// The commands that start programs. run.ts starts one and waits for it, background.ts watches those that go
// on running, output.ts collects and decodes what they print, and settings.ts holds their folder, input and
// environment.

import { type Command, command, param } from "../command.js";
import { lazyRun } from "../lazy-run.js";
import { optionalDefault, optionalResult } from "../lookup.js";

const running = lazyRun(() => import("./run.js"));
const setting = lazyRun(() => import("./settings.js"));
const talking = lazyRun(() => import("./named.js"));

const name = param.text("name");
const program = param.text("program", "commandLine");
const programArguments = param.repeated(param.text("argument", "commandLine"));

export const programCommands: Command[] = [
  command({
    names: ["EXE."],
    origin: "inferred",
    summary: "Starts a program without a shell, and does not wait. `#pid#` is then its process id.",
    details:
      "A bare name is looked for beside the script, then on `PATH`. The program starts in the script's folder. " +
      "It and its children end with the script, unless the script has `'@keep-programs`. If it ends by " +
      "itself with an exit code other than 0, that is a warning, and the end of its output is printed.",
    example: { source: "EXE.node|-e|setTimeout(() => {}, 60000)\nTST.True|#pid#>0", output: "" },
    takesDollars: true,
    params: [program, programArguments],
    run: running((work) => work.startInBackground),
  }),
  command({
    names: ["PRC.Run"],
    origin: "extension",
    summary: "Runs a program without a shell, gives its standard output and pushes its exit code.",
    details:
      "The program is found as for `EXE.`. The output keeps its final line end. Its standard error goes " +
      "to the script's output, marked `[PRC]`. A program that a signal ended gives 128 plus the signal's number. " +
      "A code other than 0 that the script never reads is a warning.",
    example: {
      source: "PRC.Run|$$OUT|node|-p|6*7\nSTR.Trim|$$OUT|$$OUT\nPRT.$$OUT, code $tos$",
      output: "42, code 0",
    },
    takesDollars: true,
    params: [param.output("OUTPUT"), program, programArguments],
    run: running((work) => work.runAndPushCode),
  }),
  command({
    names: ["PRC.Check"],
    origin: "extension",
    summary:
      "Runs a program as `PRC.Run` does, pushes nothing, and fails the script unless its exit code is 0.",
    details: "The failure shows the end of the program's standard error.",
    example: { source: "PRC.Check|$$OUT|node|-p|6*7\nTST.True|$$OUT=42", output: "" },
    check: true,
    takesDollars: true,
    params: [param.output("OUTPUT"), program, programArguments],
    run: running((work) => work.runAndCheck),
  }),
  command({
    names: ["PRC.Errors"],
    origin: "extension",
    summary: "Gives the standard error of the last program from `PRC.Run` or `PRC.Check`.",
    example: {
      source: 'PRC.Check|$$OUT|node|-e|process.stderr.write("slow")\nPRC.Errors|$$TXT\nTST.Equal|$$TXT|slow',
      output: "[PRC] slow",
    },
    takesDollars: true,
    answers: "always",
    params: [param.optional(param.output("RESULT", "errorsResult"))],
    run: running((work) => work.lastErrors),
  }),
  command({
    names: ["PRC.Input"],
    origin: "extension",
    summary: "Sets the standard input of the next program. Without it, a program reads nothing.",
    example: {
      source: "PRC.Input|hello\nPRC.Check|$$OUT|node|-e|process.stdin.pipe(process.stdout)\nPRT.$$OUT",
      output: "hello",
    },
    takesDollars: true,
    params: [param.text("text")],
    run: setting((work) => work.setInput),
  }),
  command({
    names: ["PRC.Folder"],
    origin: "extension",
    summary: "Sets the folder in which later programs start.",
    details: "The script's own paths, that of a program included, still start at the script's folder.",
    example: {
      source:
        'FIL.MakeDir|out\nPRC.Folder|out\nPRC.Check|$$OUT|node|-e|fs.writeFileSync("a.txt", "x")\nFIL.Size|out/a.txt\nPRT.$tos$',
      output: "1",
    },
    takesDollars: true,
    params: [param.path("path")],
    run: setting((work) => work.setFolder),
  }),
  command({
    names: ["PRC.Timeout"],
    origin: "extension",
    summary: "Sets the time limit of each later `PRC.Run` and `PRC.Check`, or takes it `off`.",
    details: "Past it, the program and its children are ended, and the command fails the script.",
    example: {
      source: "PRC.Timeout|0.2\nPRC.Check|$$OUT|node|-e|setTimeout(() => {}, 60000)",
      output: "",
      status: "failed",
    },
    params: [param.offering(param.text("seconds"), ["off"])],
    run: setting((work) => work.setTimeLimit),
  }),
  command({
    names: ["PRC.Terminal"],
    origin: "extension",
    summary:
      "With `on`, later programs get a pseudo-terminal, for those that prompt only on one. It needs Linux.",
    details:
      "Such a program's standard error is part of its output. The terminal does not echo, and its lines end " +
      "with `$lf$`. See [programs in the background](services.md#programs-in-the-background).",
    example: {
      source:
        "PRC.Terminal|on\nPRC.Check|$$OUT|node|-e|process.stdout.write(String(process.stdin.isTTY))\nPRT.$$OUT",
      output: "true",
    },
    params: [param.offering(param.text("mode"), ["on", "off"])],
    run: setting((work) => work.setTerminal),
  }),
  command({
    names: ["ENV.Get"],
    origin: "extension",
    summary: "Gives an environment variable. One that is not set is an error, unless there is a default.",
    example: { source: "ENV.Get|SHOP_TEST_PORT|$$PORT|8080\nPRT.$$PORT", output: "8080" },
    answers: "fails if missing",
    params: [param.text("name", "environmentName"), optionalResult, optionalDefault],
    run: setting((work) => work.getVariable),
  }),
  command({
    names: ["ENV.Set"],
    origin: "extension",
    summary:
      "Sets an environment variable for `ENV.Get` and the later programs of this script, and no other.",
    example: {
      source: "ENV.Set|MODE|test\nPRC.Check|$$OUT|node|-e|process.stdout.write(process.env.MODE)\nPRT.$$OUT",
      output: "test",
    },
    params: [param.text("name", "environmentName"), param.text("value")],
    run: setting((work) => work.setVariable),
  }),
];

const START_ECHO = "PRC.Start|echo|node|-e|process.stdin.pipe(process.stdout)";

export const namedProgramCommands: Command[] = [
  command({
    names: ["PRC.Start"],
    origin: "extension",
    summary: "Starts a program as `EXE.` does, under a name by which the script can talk to it.",
    details:
      "If the script fails, the end of the program's output is printed. " +
      "See [programs in the background](services.md#programs-in-the-background).",
    example: { source: "PRC.Start|sum|node|-p|6*7\nPRC.Wait|sum\nPRT.code $tos$", output: "code 0" },
    takesDollars: true,
    params: [name, program, programArguments],
    run: talking((work) => work.startNamed),
  }),
  command({
    names: ["PRC.Await"],
    origin: "extension",
    summary:
      "Waits until a program writes what a pattern matches, and puts the match and its groups into an array.",
    details:
      "It searches both streams from the end of the last match on, and needs no line end. It fails the script " +
      "after the seconds, 30 by default, and at once if the program ends.",
    example: {
      source:
        'PRC.Start|web|node|-p|"on port 8080"\nPRC.Await|web|port (\\d+)\\s|1\nARR.Get|1|1|$$PORT\nPRT.$$PORT',
      output: "8080",
    },
    check: true,
    params: [name, param.pattern, param.arrayToFill, param.optional(param.number("seconds"))],
    run: talking((work) => work.awaitOutput),
  }),
  command({
    names: ["PRC.Send"],
    origin: "extension",
    summary: "Writes a text to a program's input. It adds no line end, so an answer ends with `$lf$`.",
    example: { source: `${START_ECHO}\nPRC.Send|echo|yes$lf$\nPRC.Await|echo|yes|1`, output: "" },
    takesDollars: true,
    params: [name, param.text("text")],
    run: talking((work) => work.sendInput),
  }),
  command({
    names: ["PRC.Output"],
    origin: "extension",
    summary:
      "Gives all that a program has written so far, on both streams. More than 16 Mi characters are an error.",
    example: {
      source: `${START_ECHO}\nPRC.Send|echo|hello\nPRC.Wait|echo\nPRC.Output|echo|$$OUT\nPRT.$$OUT`,
      output: "hello",
    },
    params: [name, optionalResult],
    run: talking((work) => work.outputSoFar),
  }),
  command({
    names: ["PRC.Wait"],
    origin: "extension",
    summary: "Closes a program's input, waits for its end, and pushes its exit code.",
    details:
      "With seconds, it fails the script after them. A code other than 0 that the script never reads is a warning.",
    example: { source: "PRC.Start|job|node|-e|process.exit(3)\nPRC.Wait|job\nPRT.$tos$", output: "3" },
    params: [name, param.optional(param.number("seconds"))],
    run: talking((work) => work.waitForEnd),
  }),
  command({
    names: ["PRC.Stop"],
    origin: "extension",
    summary:
      "Asks a program and its children to end, ends them after 5 s, and pushes the program's exit code.",
    details:
      "It asks with SIGTERM, and on Windows by closing the input. If the program had failed before, a code " +
      "that the script never reads is a warning.",
    example: { source: `${START_ECHO}\nPRC.Stop|echo\nPRT.stopped`, output: "stopped" },
    params: [name],
    run: talking((work) => work.stop),
  }),
];
