import { type Command, command, param } from "../command.js";
import { lazyRun } from "../lazy-run.js";
import { optionalDefault, optionalResult } from "../lookup.js";

const running = lazyRun(() => import("./run.js"));
const setting = lazyRun(() => import("./settings.js"));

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
    params: [optionalResult],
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
    names: ["ENV.Get"],
    origin: "extension",
    summary: "Gives an environment variable. One that is not set is an error, unless there is a default.",
    example: { source: "ENV.Get|SHOP_TEST_PORT|$$PORT|8080\nPRT.$$PORT", output: "8080" },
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
