import { execFileSync } from "node:child_process";
import { describe, expect, test } from "vitest";
import { readText } from "../support/folder.js";
import { runSource } from "../support/script.js";
import { requireTools } from "../support/tools.js";
import { askPython, printed, refusal, seededRandom, warningsOf } from "./support.js";

const naming = (dialect, source) => (dialect ? `INI.Options|Dialect=${dialect}\n${source}` : source);
const EMPTY_EMAIL = "[user]\nemail =\n\tname = Bob\n";
const CONTINUED = "[job]\nrun_it = a \\\nb=1 \\\nc\nnext = 1\n";
const BRANCH = '[branch "Fix"]\n\tremote = a\n';
const DEFAULTS = "[DEFAULT]\nport = 80\n[web]\nhost = a\n";

test.each([
  ["user|email|x", EMPTY_EMAIL, /lines after line 2 are its value to Python, and other keys to git/],
  ["user|name|x", EMPTY_EMAIL, /line 3 is this key to git/],
  ["user|email|x", "[user]\nemail =\n\tbare\n", /looks like one of git's/],
  ["job|run_it|x", CONTINUED, /the backslash that ends line 2 joins the next line/],
  ["a|k|x", "[a]\nk = one\\\ntwo\n", /the backslash that ends line 2/],
  ["a|k|x", "[a]\nk = f() { a ; b \\\nc=1; }\n", /the backslash that ends line 2/],
  ["a|k|x", "[a]\nk = A=1\n    B=2\n", /Python reads its value from lines 2 to 3/],
  ["a|k|x", "[a]\nk =\n  [1]\n", /Python reads its value from lines 2 to 3/],
  ["a|k|x", "[a]\nk = 1\n[A]\nk = 1\n", /in \[a\] and in \[A\]/],
  ["color|error|#ff0000", "[color]\nui = auto\n", /looks like one of git's/],
  ["tool|run|!a;b", "[tool]\n\trun = a\n", /looks like one of git's/],
  ['branch "Fix"|note|C:\\temp', BRANCH, /looks like one of git's/],
])("INI.Set|t|%s in %j is refused, and changes nothing", async (rest, t, message) => {
  const { status, failure, cwd } = await runSource(`INI.Set|t|${rest}`, { files: { t } });
  expect([status, readText(cwd, "t")]).toEqual(["error", t]);
  expect(failure.message).toMatch(message);
  expect(failure.message).toContain("INI.Options|Dialect=");
});

test("a Windows program's [User] is no sign of git", async () => {
  const { cwd } = await runSource("INI.Set|t|user|Dir|C:\\Temp", { files: { t: "[User]\nName=a\n" } });
  expect(readText(cwd, "t")).toBe("[User]\nName=a\nDir=C:\\Temp\n");
});

test.each([
  ["git", "user|email|x", EMPTY_EMAIL, "[user]\nemail = x\n\tname = Bob\n"],
  ["windows", "user|email|x", EMPTY_EMAIL, "[user]\nemail = x\n\tname = Bob\n"],
  ["python", "user|email|x", EMPTY_EMAIL, "[user]\nemail = x\n"],
  ["common", "user|email|x", EMPTY_EMAIL, "[user]\nemail = x\n"],
  ["systemd", "job|run_it|x", CONTINUED, "[job]\nrun_it = x\nnext = 1\n"],
  ["git", "a|k|#f00", "[a]\nk = a \\\n b ; c\n", '[a]\nk = "#f00" ; c\n'],
  ["git", "branch.fix|remote|b", BRANCH, `${BRANCH}\n[branch "fix"]\n\tremote = b\n`],
  ["python", "web|port|1$lf$2", DEFAULTS, `${DEFAULTS}port = 1\n\t2\n`],
  ["windows", "a|k|x ; y", "[a]\r\nk=1 ; c\r\n", "[a]\r\nk=x ; y\r\n"],
  ["", 'branch "fix"|remote|b', BRANCH, `${BRANCH}\n[branch "fix"]\n\tremote = b\n`],
  ["", "a|dir|D:\\", "[a]\ndir=C:\\in\\\nflag\n", "[a]\ndir=D:\\\nflag\n"],
  ["", "a|dir|x", "[a]\ndir=out\\\nnext=1\n", "[a]\ndir=x\nnext=1\n"],
  ["", "a|k|x", "[a]\nk = a \\\n  b\nz = 1\n", "[a]\nk = x\nz = 1\n"],
  ["", "ui|color|#ff0000", "[ui]\ncolor=red\n", "[ui]\ncolor=#ff0000\n"],
  ["", "a|z|2", "[a]\nm =\n  [1, 2]\nz = 1\n", "[a]\nm =\n  [1, 2]\nz = 2\n"],
])("%s: INI.Set|t|%s in %j", async (dialect, rest, t, expected) => {
  const { failure, cwd } = await runSource(naming(dialect, `INI.Set|t|${rest}`), { files: { t } });
  expect(readText(cwd, "t"), failure?.message).toBe(expected);
});

test.each([
  ["git", "a|no_key|1", "[a]\n", /cannot be set to "1"/],
  ["git", "a|k|1", "[a]\nk = C:\\in\n", /git cannot read its line 2/],
  ["git", "a|n|1", "[a]\nk = a\\", /cannot be set to "1"/],
  ["python", "a|k|1$lf$# 2", "[a]\n", /cannot be set to/],
  ["systemd", "a|k|C:\\", "[a]\nk=1\nn=2\n", /cannot be set to/],
  ["ansible", "a|k|1", "", /Dialect= takes git, python/],
])("%s: INI.Set|t|%s in %j is an error", async (dialect, rest, t, message) => {
  expect(await refusal(naming(dialect, `INI.Set|t|${rest}`), { files: { t } })).toMatch(message);
});

test.each([
  ["", "a|m", "[a]\nm =\n  [1, 2]\n  [3, 4]\n", "[1, 2] / [3, 4]"],
  ["", "a|dir", "[a]\ndir=C:\\in\\\nnext=1\n", "C:\\in\\"],
  ["", 'BRANCH  "Fix"|remote', BRANCH, "a"],
  ["", "options|console_scripts", "[options]\nconsole_scripts =\n  a = b:c\n", "a = b:c"],
  ["python", "web|port", DEFAULTS, "80"],
  ["python", "db|port||none", DEFAULTS, "none"],
  ["git", "web|port||none", DEFAULTS, "none"],
  ["systemd", "job|run_it", CONTINUED, "a  b=1  c"],
  ["windows", "a|k", "[a]\nk = 1 ; c\n", "1 ; c"],
])("%s: INI.Get|t|%s in %j", async (dialect, rest, t, expected) => {
  expect(await printed(naming(dialect, `INI.Get|t|${rest}\nPRT.$tos$`), { files: { t } })).toBe(expected);
});

test.each([
  ["user|email", EMPTY_EMAIL],
  ["user|name||none", EMPTY_EMAIL],
  ["job|run_it", CONTINUED],
  ["web|port||1", DEFAULTS],
  ["core|editor", "[core]\neditor = C:\\\\vim\n"],
  ["a|z||none", "[a]\nm =\n  [1]\nz = 1\n"],
])("INI.Get|t|%s in %j warns", async (rest, t) => {
  expect(await warningsOf(`INI.Get|t|${rest}`, { files: { t } })).toEqual(["1 doubtful-dialect"]);
});

test("the error for a key that only [DEFAULT] has names the option", async () => {
  expect(await refusal("INI.Get|t|web|port", { files: { t: DEFAULTS } })).toMatch(
    /from \[DEFAULT\], on line 2: .*Dialect=/,
  );
});

describe("against git config", () => {
  requireTools("git");
  const { pick, several } = seededRandom(23);
  const listed = (cwd, file) => {
    const entries = execFileSync("git", ["config", "-f", file, "-lz"], { cwd, encoding: "utf8" })
      .split("\0")
      .slice(0, -1);
    return Object.fromEntries(entries.map((entry) => /^([^\n]*)\n?(.*)$/s.exec(entry).slice(1)));
  };
  const piece = () =>
    pick(
      "a",
      "b c",
      " ",
      "é",
      "=",
      "'",
      '"x ; #y "',
      "\\\\",
      '\\"',
      "\\n",
      "\\t",
      "\\\n",
      "\\\n  k=1",
      "[z]",
    );
  const entry = (index) =>
    `${pick("", "\t", "\t", "  ")}Key-${index}${pick("", "=", ...several(4, 4, () => `${pick("=", " = ")}${several(1, 4, piece).join("")}x${pick("", " ", " ; c", "#c")}`))}`;
  const file = () =>
    ["core", 'branch "Fix"', 'branch "fix"']
      .flatMap((name) => [`[${name}]${pick("", " # c")}`, ...several(1, 4, entry), pick("", "; c")])
      .join("\n")
      .replaceAll("\n", pick("\n", "\r\n"));

  test.each(["git", ""])(
    "generated files are read and changed as git does, or loudly, with the dialect %j",
    async (dialect) => {
      let changes = 0;
      for (let round = 0; round < 60; round++) {
        const t = file();
        const [section, id] = pick(
          ["core", "core"],
          ['branch "Fix"', "branch.Fix"],
          ['branch "new"', "branch.new"],
        );
        const key = `key-${pick(0, 1, 9)}`;
        const V = pick("plain", "plain", "#ff0000", "!a;b", "C:\\in\\", ' "a" ', "a\tb", "");
        const source = naming(
          dialect,
          `INI.Get|t|${section}|${key}||none\nPRT.[$tos$]\nINI.Set|t|${section}|${key}|$$V`,
        );
        const { cwd, status, output, diagnostics, failure } = await runSource(source, {
          files: { t, old: t },
          var: { V },
        });
        const before = listed(cwd, "old");
        const isInDoubt =
          !dialect && (output.length === 0 || diagnostics.some(({ code }) => code === "doubtful-dialect"));
        if (!isInDoubt) expect(output.join("\n"), t).toBe(`[${before[`${id}.${key}`] ?? "none"}]`);
        if (dialect) expect(status, failure?.message).toBe("passed");
        if (status === "passed") expect(listed(cwd, "t"), t).toEqual({ ...before, [`${id}.${key}`]: V });
        else expect(readText(cwd, "t")).toBe(t);
        changes += Number(status === "passed");
      }
      expect(changes).toBeGreaterThan(10);
    },
  );

  test("git's own files are known by their names", async () => {
    const { cwd } = await runSource("INI.Set|.git/config|alias|both|!a;b \\", {
      files: { ".git/config": "" },
    });
    expect(listed(cwd, ".git/config")).toEqual({ "alias.both": "!a;b \\" });
  });
});

describe("against Python's configparser", () => {
  requireTools("python3");
  const { pick, several } = seededRandom(23);
  const PROGRAM = `
import configparser
def read(text):
    parser = configparser.RawConfigParser()
    parser.read_string(text)
    return {name: dict(parser[name]) for name in parser.sections()}
print(json.dumps([read(text) for text in cases]))`;
  const more = () => pick("\n  a", "\n\tb = 1", "\n\n    [1, 2]", "\n  [x]", "\n# c\n  c>=2", "\n  d \\");
  const entry = (index) =>
    `Key_${index}${pick("=", " = ", ": ", ":")}${pick("", "1", "a = b", "é", "C:\\in\\")}${several(0, 2, more).join("")}`;
  const file = () =>
    ["DEFAULT", "one", "two"]
      .flatMap((name) => [`[${name}]`, ...several(0, 3, entry), pick("", "; c")])
      .join("\n");

  test.each(["python", ""])(
    "generated files are read and changed as it does, or loudly, with the dialect %j",
    async (dialect) => {
      const runs = [];
      for (let round = 0; round < 150; round++) {
        const [t, section, key] = [file(), pick("one", "two"), `key_${pick(0, 1, 2)}`];
        const V = pick("plain", "#ff0000", "a;b", "", dialect && "\na\n\n[b]");
        const source = naming(
          dialect,
          `INI.Get|t|${section}|${key}||none\nFIL.Write|got|$tos$\nINI.Set|t|${section}|${key}|$$V`,
        );
        runs.push({
          t,
          section,
          key,
          V,
          ...(await runSource(source, { files: { t, got: "refused" }, var: { V } })),
        });
      }
      const readings = askPython(
        PROGRAM,
        runs.flatMap(({ t, cwd }) => [t, readText(cwd, "t")]),
      );
      for (const [index, { t, section, key, V, cwd, status, diagnostics }] of runs.entries()) {
        const [before, after] = readings.slice(2 * index);
        const [got, expected] = [readText(cwd, "got"), before[section][key] ?? "none"];
        // The common dialect gives no empty lines.
        if (dialect) expect([got, status], t).toEqual([expected, "passed"]);
        else if (got !== "refused" && diagnostics.length === 0)
          expect(got, t).toBe(expected.trim().replace(/\n+/g, "\n"));
        expect(after, t).toEqual(
          status === "passed" ? { ...before, [section]: { ...before[section], [key]: V } } : before,
        );
      }
      expect(runs.filter(({ status }) => status === "passed").length).toBeGreaterThan(50);
    },
  );
});
