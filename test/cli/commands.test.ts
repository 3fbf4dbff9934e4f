import { spawnSync } from "node:child_process";
import { describe, expect, test } from "vitest";
import packageJson from "../../package.json" with { type: "json" };
import { MRL, mrl } from "../support/cli.js";
import { tempFolder } from "../support/folder.js";
import { needsLinux, needsUnix } from "../support/platform.js";
import { requireTools } from "../support/tools.js";

describe("mrl exec", () => {
  test("prints output to stdout, and warnings and failures to stderr", async () => {
    const cwd = tempFolder({ "dir/a.mrl": "PRT.$$WHO\x1b $$NOPE\nEND.4" });
    expect(await mrl(cwd, ["exec", "dir\\a.mrl", "--var", "WHO=1.10"])).toMatchObject({
      code: 1,
      stdout: "1.10\x1b $$NOPE\n",
      stderr: expect.stringMatching(
        /^dir\/a.mrl:1: warning: .*\n.*\ndir\/a.mrl:2: failed: .*code 4\n {2}2 \| END.4\n$/,
      ),
    });
  });

  test("gives all of a long output to a pipe", async () => {
    const { stdout } = await mrl(tempFolder({ "a.mrl": "FOR.$$I|1|300000\nPRT.$$I\nNEX." }), [
      "exec",
      "a.mrl",
    ]);
    expect(stdout).toBe(Array.from({ length: 300_000 }, (_, index) => `${index + 1}\n`).join(""));
  });

  test("keeps its verdict when the reader goes away", () => {
    needsUnix("sh and its tools");
    const cwd = tempFolder({ "a.mrl": "FOR.$$I|1|300000\nPRT.$$I\nNEX.\nEND.1" });
    const pipeline = '"$0" "$1" exec a.mrl | head -1; exit "$PIPESTATUS"';
    const result = spawnSync("bash", ["-c", pipeline, process.execPath, MRL], { cwd, encoding: "utf8" });
    expect(result).toMatchObject({ status: 1, stdout: "1\n", stderr: expect.stringContaining("code 1") });
  });
});

test("mrl check lists errors and warnings once, by file and line", async () => {
  const cwd = tempFolder({
    "a.mrl": "#INC:_b.mrl\nJMP.ned\n:end",
    "c.mrl": "#INC:_b.mrl",
    "_b.mrl": "PRT.$$X",
  });
  const { code, stdout } = await mrl(cwd, ["check", "."]);
  expect([code, ...stdout.split("\n").filter((line) => /^\S/.test(line))]).toEqual([
    1,
    "_b.mrl:1: warning: $$X is never set; set it first, or give it with --var X=...",
    'a.mrl:2: error: unknown label "ned"; did you mean end?',
    "2 scripts checked: 1 error, 1 warning",
  ]);
  expect((await mrl(cwd, ["check", "c.mrl"])).code).toBe(0);
  expect((await mrl(cwd, ["check", "c.mrl", "--strict"])).code).toBe(1);
});

test.each([
  [["--version"], packageJson.version],
  [["--version", "run"], packageJson.version],
  [["--help"], "mrl exec"],
  [["help", "run"], "--max-failures"],
  [["exec", "-h"], "mrl exec <script>"],
  [["commands"], "ARR.Parse           manual"],
  [["commands", "ifi"], "IFI.path\nOrigin: manual."],
  [["commands", "FIL.Replace", "in", "File"], "Also written FIL.Rif"],
  [["commands", "JSON"], "JSN.Get|"],
  [["commands", "csv"], "ROW.Get|"],
  [["commands", "http"], "HTP.Check|"],
  [["commands", "sql"], "FOR.Query|"],
  [["commands", "date"], "DAT.Clock"],
  [["commands", "str"], "STR.Trim|text|$$RESULT"],
])("mrl %j", async (args, text) => {
  expect(await mrl(tempFolder(), args)).toMatchObject({
    code: 0,
    stdout: expect.stringContaining(text),
    stderr: "",
  });
});

test.each([
  [["rnu"], "did you mean run?"],
  [["a.mrl"], "did you mean mrl run a.mrl?"],
  [["run", ".", "--wrokers", "2"], "did you mean --workers?"],
  [["run", ".", "--workers", "0"], '--workers needs a whole number from 1 to 256, not "0"'],
  [["run", ".", "--timeout", "soon"], "--timeout needs a number of seconds"],
  [["run", ".", "--json"], "json"],
  [["run", ".", "--var", "A"], "--var needs NAME=VALUE"],
  [["run", ".", "--var", "a b=1"], "--var needs a name"],
  [["run", "--resume", "--watch"], "only one of"],
  [["run", "--resume"], "there is no database"],
  [["exec"], "usage: mrl exec <script>"],
  [["exec", "a.mrl", "b.mrl"], "too many arguments"],
  [["exec", "--vra", "a.mrl"], "exec has no flag --vra; did you mean --var?"],
  [["exec", "a.mrl", "--var"], "--var needs a value"],
  [["-v", "x", "run", "a.mrl"], 'unknown command "-v"'],
  [["exec", "gone.mrl"], "does not exist"],
  [["exec", "."], "is a folder"],
  [["commands", "ARR.Pars"], "did you mean ARR.Parse?"],
  [["prune"], "--keep"],
  [["run", "."], 'mrl.config.json: unknown setting "timout"; did you mean timeout?', '{ "timout": 1 }'],
  [["run", "."], 'mrl.config.json: "workers" needs a whole number', '{ "workers": 1.5 }'],
  [["exec", "a.mrl"], '"var" A needs a text in quotes', '{ "var": { "A": 1.10 } }'],
  [["exec", "a.mrl"], "mrl.config.json:3: not valid JSON", '{\n"workers": 1,\n}'],
])("mrl %j is a wrong call: %s", async (args, message, config = "{}") => {
  const { code, stderr } = await mrl(tempFolder({ "a.mrl": "ENR.", "mrl.config.json": config }), args);
  expect([code, stderr]).toEqual([2, expect.stringContaining(message)]);
  expect(stderr).toMatch(/^mrl: .*\n$/);
});

test.each(["help", "completion", "true", "007"])("the argument %s is only text", async (word) => {
  const cwd = tempFolder({ [word]: `a ${word}` });
  const { code, stdout } = await mrl(cwd, ["replace", "--dry-run", word, "1.10", word]);
  expect([code, stdout]).toEqual([0, expect.stringContaining("+a 1.10")]);
});

test.each([
  ["re", "record replace report"],
  ["run --max", "--max-failures --max-duration"],
  ["run --trace ''", "off on failed retry"],
  ["replace --no-i", "--no-ignore"],
  ["run ''", ""],
])("bash completes mrl %s with %j", (typed, offered) => {
  needsUnix("bash");
  const script = `mrl() { "$NODE" "$MRL" "$@"; }; eval "$(mrl completion)"
    COMP_WORDS=(mrl ${typed}); COMP_CWORD=$((\${#COMP_WORDS[@]} - 1)); _mrl_yargs_completions; echo "\${COMPREPLY[*]}"`;
  const env = { ...process.env, NODE: process.execPath, MRL, SHELL: "bash" };
  expect(spawnSync("bash", ["-c", script], { env, encoding: "utf8" }).stdout).toBe(`${offered}\n`);
});

describe("on a terminal", () => {
  requireTools("script");
  const onTerminal = (env) =>
    spawnSync("script", ["-qec", `"${process.execPath}" "${MRL}" run .`, "/dev/null"], {
      cwd: tempFolder({ "a.mrl": "PAU.0.1", "b.mrl": "PAU.1.5" }),
      env: { ...process.env, TERM: "xterm", NO_COLOR: "", FORCE_COLOR: "", ...env },
      encoding: "utf8",
    }).stdout;

  test("a run shows a bar with counts and an ETA, in colour unless NO_COLOR is set", () => {
    needsLinux("script(1)");
    const shown = onTerminal({});
    expect(shown).toMatch(/█+░+ 1\/2 {2}1 passed {2}ETA/);
    expect(shown).toContain("\x1b[32m2 passed");
    expect(onTerminal({ NO_COLOR: "1" })).toContain("PASSED  2 passed");
  });
});
