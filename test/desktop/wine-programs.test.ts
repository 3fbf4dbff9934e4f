import fs from "node:fs";
import path from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { passesArgumentsOn } from "../../src/native/win32/programs/cmd-syntax.js";
import { commandLine } from "../../src/native/win32/programs/command-line.js";
import { tempFolder, writeFiles } from "../support/folder.js";
import { PATIENTLY } from "./support/processes.js";
import { testScenarios } from "./support/scenarios.js";
import { useWine } from "./support/systems.js";
import { compileForWindows } from "./wine-support/compile.js";

describe("the line for a batch file", () => {
  test("leaves no quote open and no variable for cmd.exe to expand", () => {
    const { words, env } = commandLine(
      "C:\\a b\\x.cmd",
      ["plain", "a&b", "%PATH%", 'say "hi"', "end\\ \\", ""],
      {},
    );
    expect(words.slice(1).join(" ")).toBe(
      '/d /v:off /s /c ""C:\\a b\\x.cmd" plain "a&b" "%MRL_PERCENT%PATH%MRL_PERCENT%" "say ""hi""" "end\\ \\\\" """',
    );
    expect(env).toEqual({ MRL_PERCENT: "%" });
  });

  test.each([
    ["two\nlines", /line end/],
    ["x".repeat(9000), /at most 8191/],
  ])("is refused if cmd.exe would cut it short (%#)", (argument, message) => {
    expect(() => commandLine("x.BAT", [argument], {})).toThrow(message);
  });
});

test.each([
  ['endLocal & goto #_undefined_# 2>NUL || title %COMSPEC% & "%_prog%" "cli.js" %*', true],
  ["set ARGUMENTS=%*", true],
  ['if exist "%~1" robocopy "%~1" backup', true],
  ["copy-all.exe %1", true],
  ["@echo %*\r\nrem tool %1", false],
  ['if not "%~1"=="" (\r\n  cd /d "%~1"\r\n)\r\n"%~dp0tool.exe"', false],
])("whether the batch file %j passes its arguments on", (source, expected) => {
  expect(passesArgumentsOn(path.join(tempFolder({ "a.bat": source }), "a.bat"))).toBe(expected);
});

describe("under Wine", () => {
  const wine = useWine();
  beforeAll(() => {
    if (wine.available) compileForWindows(path.join(wine.bin.path, "console-app.exe"), ["console-app.c"]);
  });

  const APP = "?bin\\console-app.exe";
  const run = (call) => `PRC.Check|$$OUT|${call}\nPRT.$$OUT`;
  const runTrimmed = (call) => `PRC.Check|$$OUT|${call}\nSTR.Trim|$$OUT|$$OUT\nPRT.$$OUT`;
  const TEXTS = [
    "a&b",
    "%PATH%",
    "100%",
    'say "hi" & echo',
    "a b\\",
    "x^y<z>(w)",
    "!OS!",
    "Größe 東京",
    "a,b;c=d",
  ];
  const WITHOUT_PERCENT = TEXTS.filter((text) => !text.includes("%"));
  const bracketed = (texts) => texts.map((text) => `[${text}]`).join("");
  const ON_PATH = "ENV.Get|PATH|$$OLD\nVAF.$$TOOLS=tools\nENV.Set|PATH|$$TOOLS;$$OLD\n";

  testScenarios(
    wine,
    {
      "a program gets its arguments as text": {
        source: run(`${APP}|arguments|${TEXTS.join("|")}`),
        output: [bracketed(TEXTS)],
      },
      "so does a batch file, found on PATH before the Unix script of its name": {
        source: ON_PATH + run(`forward|${WITHOUT_PERCENT.join("|")}`),
        output: [bracketed(WITHOUT_PERCENT)],
      },
      "a command for cmd.exe keeps its quotes": {
        source: [
          'echo "a b"',
          'echo|"a b"',
          "echo|a b\\",
          `console-app arguments "a b" c`,
          'console-app|arguments|say "hi"',
        ]
          .map((command) => runTrimmed(`cmd|/c|${command}`))
          .reduce((source, line) => `${source}${line}\n`, ON_PATH),
        output: ['"a b"', '"a b"', '"a b\\"', "[a b][c]", '[say "hi"]'],
      },
      "a batch file gets a folder with one backslash at its end": {
        source: ["show it.bat", "cmd|/c|show it.bat"]
          .map((call) => runTrimmed(`${call}|C:\\Program Files\\|next`))
          .join("\n"),
        output: Array(2).fill("[C:\\Program Files\\][next]"),
      },
      "a % for a batch file is refused, as Wine expands it whatever the quoting": {
        source: ON_PATH + run("forward|%PATH%"),
        status: "error",
        message: /would expand the %/,
      },
      "PATHEXT decides between two, and a batch file's exit code is given": {
        source: "PRC.Run|$$OUT|twin\nPRT.$tos$\nENV.Set|PATHEXT|.CMD;.BAT\nPRC.Run|$$OUT|twin\nPRT.$tos$",
        output: ["5", "6"],
      },
      "a program that is nowhere": {
        source: run("no-such-program"),
        status: "error",
        message: /neither beside the script nor on PATH/,
      },
      "a file that is no program": {
        source: run("text.exe"),
        status: "error",
        message: /no Windows program/,
      },
      "output in the OEM code page": { source: run(`${APP}|oem`), output: ["Größe"] },
      "a console program has a console to itself": { source: run(`${APP}|console`), output: ["1"] },
      "a kept one too, with its input, errors and exit code": {
        source: `'@keep-programs\n${run(`${APP}|console`)}\nPRC.Input|Grüße\nPRC.Run|$$OUT|${APP}|input\nPRT.$tos$`,
        output: ["1", "[PRC] Grüße", "3"],
      },
      "a desktop script's console program gets a window": {
        source:
          "EXE.cmd.exe\nSTW.c|WineConsoleClass\nWIN.Type|echo typed>typed.txt\nWIN.Keys|enter\n" +
          "FOR.Retry|10\nFIL.Read|typed.txt|$$TEXT\nTST.Contains|$$TEXT|typed\nNEX.",
      },
    },
    (folder) => {
      writeFiles(folder, {
        "tools/forward": "#!/bin/sh\n",
        "tools/forward.cmd": '@"%~dp0console-app.exe" arguments %*\r\n',
        "show it.bat": '@if "%~1"=="" exit /b 1\r\n@set "FOLDER=%~1"\r\n@echo [%FOLDER%][%~2]\r\n',
        "twin.bat": "@exit /b 5\r\n",
        "twin.cmd": "@exit /b 6\r\n",
        "text.exe": "only text",
      });
      fs.copyFileSync(
        path.join(wine.bin.path, "console-app.exe"),
        path.join(folder, "tools/console-app.exe"),
      );
    },
  );

  async function survivorsOf(start) {
    const folder = tempFolder({ "a.mrl": `${start}\nFOR.Retry|30\nFIL.Size|lingering|$$SIZE\nNEX.` });
    const { code, stdout } = await wine.mrl(folder, ["run", "a.mrl", "--no-html", ...wine.folderFlags()]);
    expect(code, stdout).toBe(0);
    const probe = path.join(wine.bin.path, "probe.exe");
    return async () => Number((await wine.run("/", probe, ["count", "console-app.exe"])).stdout);
  }

  test("a child may break away from the job, and still ends with the script", async () => {
    await expect.poll(await survivorsOf(`EXE.${APP}|break-away`), PATIENTLY).toBe(0);
  });

  test("'@keep-programs keeps what a launcher started", async () => {
    const count = await survivorsOf(`'@keep-programs\nPRC.Check|$$OUT|${APP}|launch`);
    expect([await count(), await count()]).toEqual([1, 1]);
  });
});
