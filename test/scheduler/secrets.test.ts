import { expect, onTestFinished, test, vi } from "vitest";
import { runScript } from "../../src/library/index.js";
import { hideSecrets, mask, sealSecrets, unsealSecrets } from "../../src/text/secrets.js";
import { runEntries } from "../support/entries.js";
import { readText, tempFolder } from "../support/folder.js";
import { filesHolding } from "../support/leaks.js";
import { needsUnix } from "../support/platform.js";
import { runSource } from "../support/script.js";
import { runFiles } from "../support/suite.js";

const SECRET = 'Zq8"k/Wv7+x=Pm4Y';
/** No part of it may be left, whatever was cut or escaped. */
const PARTS = /Zq8|Wv7|Pm4Y/i;

function setSecret(value = SECRET) {
  vi.stubEnv("TOKEN", value);
  onTestFinished(() => void vi.unstubAllEnvs());
  return { secret: ["TOKEN"] };
}

const padded = (length) => `$$TEXT=${"x".repeat(length)}$$TOKEN`;

test.each([
  ["output", "PRT.$$TOKEN"],
  ["another letter case", "PRC.Check|$$OUT|node|-p|process.env.TOKEN.toUpperCase()\nPRT.$$OUT"],
  ["JSON", "PRC.Check|$$OUT|node|-p|JSON.stringify(process.env.TOKEN)\nPRT.$$OUT"],
  ["a URL", "PRC.Check|$$OUT|node|-p|encodeURIComponent(process.env.TOKEN)\nPRT.$$OUT"],
  ["a partly escaped URL", "PRC.Check|$$OUT|node|-p|encodeURI(process.env.TOKEN)\nPRT.$$OUT"],
  ["a program's errors", "PRC.Check|$$OUT|node|-e|console.error(process.env.TOKEN), process.exit(1)"],
  ["a message", "TST.Fail|$$TOKEN"],
  ["a reason", "TST.Skip|$$TOKEN"],
  ["a path", "FIL.Read|$$TOKEN|$$TEXT"],
  ["a warning", "IVV.$$TOKEN>5\nEIF."],
  ["a diff", "TST.Equal|a$crlf$b|a$crlf$$$TOKEN"],
  ...[113, 193, 1993, 3993].map((at) => [`a value cut at ${at}`, `${padded(at)}\nTST.Equal|$$TEXT|a|$$TEXT`]),
  ["a quoted value that is cut", `${padded(113)}\nTST.True|$$TEXT>5`],
])("a secret is masked in %s, and in the trace", async (_, source) => {
  const { artifacts, cwd, ...result } = await runSource(source, { ...setSecret(), trace: "on" });
  const texts = [JSON.stringify(result), ...artifacts.map(({ data }) => Buffer.from(data).toString())];
  expect(texts).toEqual([expect.stringContaining("***"), expect.stringContaining('"steps"')]);
  expect(texts.join()).not.toMatch(PARTS);
});

test.each([
  ["pa ss/word#1", "pa%20ss/word#1"],
  ["pa ss/word#1", "pa+ss%2fword%231"],
  ["p@ss^word1", "p@ss%5Eword1"],
  ["password", "%70assw&#111;rd"],
  ["100%41 %", "100%41%20%25"],
  ["grüße😀", "gr%C3%BCße%F0%9F%98%80"],
  ["grüße😀", "gr%FC&szlig;e&#x1F600;"],
  ["p&ss w/ord<9>", "p&amp;ss w/ord&lt;9&gt;"],
  ['it\'s "a/b"&', "it&#039;s%20&quot;a&#x2F;b&#34;&amp;"],
])("the secret %j is masked as %j", (value, escaped) => {
  onTestFinished(hideSecrets(setSecret(value).secret));
  expect(mask(`<${escaped}> <${value}> a%20b &amp;`)).toBe("<***> <***> a%20b &amp;");
});

test("a long secret is masked, also where it is escaped", () => {
  const value = Array.from({ length: 1500 }, (_, index) => `key ${index}/`).join("");
  onTestFinished(hideSecrets(setSecret(value).secret));
  expect(mask(`<${value}> <${encodeURI(value)}>`)).toMatch(/^<\*\*\*> <\*+>$/);
});

test("each line of a secret is masked, and so is its Base64 after any user name", async () => {
  const script = "for (const user of [`a:`, `ab:`, `abc:`]) console.log(btoa(user + process.env.TOKEN))";
  const { output } = await runSource(
    `PRT.> second line\nPRC.Check|$$OUT|node|-e|${script}\nPRT.$$OUT`,
    setSecret("first line\nsecond line"),
  );
  expect(output.filter(Boolean)).toEqual([
    "> ***",
    ...Array(3).fill(expect.stringMatching(/^.{0,8}\*\*\*.{0,4}$/)),
  ]);
});

test("a script has the true value, and a later call masks nothing", async () => {
  const { cwd } = await runSource("FIL.Write|value|$$TOKEN", setSecret());
  expect(readText(cwd, "value")).toBe(SECRET);
  expect((await runScript("a.mrl", { cwd, source: `PRT.${SECRET}` })).output).toEqual([SECRET]);
});

test("a secret in a row, a --var or an export is not stored, and a resumed run reads it again", async () => {
  const cwd = tempFolder({
    "rows.csv": `name,n\nfirst,1\n"key ${SECRET.replace('"', '""')}",2`,
    "_up.mrl": "$$KEY=$$TOKEN\nPRT.$$KEY\nTST.Export|$$KEY",
    "a.mrl":
      "'@setup _up.mrl\n'@cases rows.csv\nFIL.Write|seen|$$NAME $$URL $$KEY\nTST.Fail|$$NAME $$URL $$KEY",
  });
  await runEntries(cwd, { ...setSecret(), var: { URL: `u:${SECRET}@` }, maxFailures: 1 });
  vi.stubEnv("TOKEN", "");
  await expect(runEntries(cwd, { resume: true })).rejects.toThrow(
    "the environment variable TOKEN is not set",
  );
  setSecret();
  const { entries } = await runEntries(cwd, { resume: true, reports: { html: ".mrl/report" } });
  expect(entries["a.mrl [key {{secret:TOKEN}}]"].failure.message).toBe("key *** u:***@ ***");
  expect(readText(cwd, "seen")).toBe(`key ${SECRET} u:${SECRET}@ ${SECRET}`);
  expect(filesHolding(`${cwd}/.mrl`, /Zq8"|Zq8\\|\/Wv7\+/)).toEqual([]);
});

test.each([
  [{ secret: ["MRL_TEST_UNSET"] }, "MRL_TEST_UNSET is not set"],
  [{ secret: ["TOKEN=abc"] }, /needs a name of letters, digits and _, and no value$/],
  [{ secret: ["TOKEN"], var: { token: "x" } }, "both as a variable and as a secret"],
])("%j stops a run before it starts", async (options, message) => {
  setSecret();
  const cwd = tempFolder({ "a.mrl": "ENR." });
  await expect(runEntries(cwd, options)).rejects.toThrow(message);
  expect(filesHolding(cwd, /^/)).toEqual(["a.mrl"]);
});

test.each(["secret", "a-b.*"])("a text that was sealed twice comes back, with the secret %j", (value) => {
  const { secret } = setSecret(value);
  const sealed = sealSecrets(sealSecrets(`<${value}>`, secret), secret);
  expect([sealed, unsealSecrets(sealed, secret)]).toEqual(["<{{secret:TOKEN}}>", `<${value}>`]);
});

const OBTAIN = "FIL.Read|token.txt|$$TOKEN\n";

test("TST.Secret masks earlier output too, and an exported secret in the scripts that get it", async () => {
  const { cwd, scripts } = await runFiles(
    {
      "token.txt": SECRET,
      "other.txt": "Hj5rt-own",
      "_login.mrl": `${OBTAIN}PRT.before $$TOKEN\nTST.Secret|$$TOKEN\n$$AUTH=Bearer $$TOKEN\nTST.Export|$$AUTH`,
      "user.mrl": "'@setup _login.mrl\nPRT.$$AUTH\nTST.Equal|$$AUTH|x|not $$AUTH",
      "own.mrl": "FIL.Read|other.txt|$$KEY\nPRT.before $$KEY\nTST.Secret|$$KEY\nTST.Fail|$$KEY",
    },
    ["--trace", "on"],
  );
  expect(scripts["_login.mrl"].output).toEqual(["before ***"]);
  expect(scripts["user.mrl"]).toMatchObject({
    output: ["Bearer ***"],
    failure: { message: "not Bearer ***" },
  });
  expect(scripts["own.mrl"]).toMatchObject({ output: ["before ***"], failure: { message: "***" } });
  expect(filesHolding(`${cwd}/.mrl`, /Pm4Y|Hj5rt/)).toEqual([]);
});

test("secrets that overlap leave no part, and one from TST.Secret ends with its attempt", async () => {
  const source = "TST.Secret|Pm4Y-and-more\nTST.Secret|more\nPRT.<$$TOKEN$sp$>$lf$<$$TOKEN-and-more>";
  expect((await runSource(source, setSecret())).output).toEqual(["<*** >", "<***>"]);
  expect((await runSource("PRT.more")).output).toEqual(["more"]);
  expect((await runSource("$$A=\nTST.Secret|$$A")).failure.message).toMatch(/the secret is empty/);
});

const AWKWARD = "Zq8 it's/Wv7 \"ä$€😀\\\tPm4Y";

test.each([
  [
    "JSON of ASCII only",
    'python3 -c \'import json, os; print(json.dumps(os.environ["TOKEN"]).replace("/", "\\\\/"))\'',
  ],
  [
    "Python's repr",
    "python3 -c 'import os; t = os.environ[\"TOKEN\"]; print(repr(t), ascii(t), t.encode())'",
  ],
  ["printf %q", 'printf "%q\\n" "$TOKEN"; LC_ALL=C; printf "%q\\n" "$TOKEN"'],
  ["set -x", 'set -x; : "$TOKEN"; LC_ALL=C; : "$TOKEN"'],
])("a secret is masked as %s prints it", async (_, script) => {
  needsUnix("bash and python3");
  for (const value of [AWKWARD, AWKWARD.replace("\t", " ")]) {
    const source = "ENV.Set|LC_ALL|C.UTF-8\nPRC.Check|$$OUT|bash|print.sh\nPRT.$$OUT";
    const { status, output } = await runSource(source, {
      ...setSecret(value),
      files: { "print.sh": script },
    });
    expect([status, output.join()]).toEqual(["passed", expect.stringContaining("***")]);
    expect(output.join()).not.toMatch(PARTS);
  }
});

test.each([0, 1, 2, 40])("a secret is masked in wrapped Base64, after %i other bytes", (before) => {
  const value = "correct horse battery staple ?>?>~~ ".repeat(4).trim();
  onTestFinished(hideSecrets(setSecret(value).secret));
  for (const [alphabet, lineEnd] of [
    ["base64", "\n"],
    ["base64", "\r\n  "],
    ["base64url", "\\n"],
  ]) {
    const encoded = Buffer.from("x".repeat(before) + value).toString(alphabet);
    const left = mask(encoded.replace(/.{64}/g, (line) => line + lineEnd));
    // Beside the other bytes, only the groups that the secret shares with them may be left.
    expect(left.replace(/\s|\\n/g, "").length).toBeLessThan(Math.ceil((before * 4) / 3) + 12);
  }
});

test("an argument with a NUL character leaves no part of a secret", async () => {
  const source = `PRC.Check|$$OUT|node|${"x".repeat(118)}$$TOKEN$nul$`;
  const { failure } = await runSource(source, setSecret());
  expect(failure.message).toBe("argument 1 holds a NUL character, which no program can be given");
});

test("a secret of many backslashes is masked without backtracking", () => {
  onTestFinished(hideSecrets(setSecret(`${"\\".repeat(60)}a`).secret));
  expect(mask(`${"\\".repeat(200)}b ${"\\".repeat(120)}a`)).toBe(`${"\\".repeat(200)}b ***`);
});
