import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import Database from "better-sqlite3";
import { marked } from "marked";
import { describe, expect, test } from "vitest";
import { mrl } from "../support/cli.js";
import { readText } from "../support/folder.js";
import { needsUnix } from "../support/platform.js";
import { numberedScripts } from "../support/suite.js";
import { requireTools } from "../support/tools.js";
import {
  EVERY_STATUS,
  HOSTILE_NAME,
  HOSTILE_SHOWN,
  HOSTILE_SUITE,
  HOSTILE_TEXT,
  replaceRun,
  runGoingOn,
  runOf,
  runsOf,
} from "./runs.js";

describe("JUnit XML, as libxml2 reads it", () => {
  requireTools("xmllint");
  const junit = ["--junit", "out.xml"];
  const xpath = (cwd, expression) =>
    execFileSync("xmllint", ["--xpath", expression, "out.xml"], {
      cwd,
      encoding: "utf8",
      maxBuffer: 2 ** 24,
    }).replace(/\n$/, "");
  const totals = (cwd) => {
    const declared = xpath(
      cwd,
      "concat(//testsuite/@tests, ' ', //testsuite/@failures, ' ', //testsuite/@errors, ' ', //testsuite/@skipped)",
    );
    expect(
      xpath(
        cwd,
        "concat(count(//testcase), ' ', count(//failure), ' ', count(//error), ' ', count(//skipped))",
      ),
    ).toBe(declared);
    return declared;
  };

  test("NUL, escape codes, U+FFFF and ]]> do not spoil it", async () => {
    const cwd = await runOf(HOSTILE_SUITE, ...junit);
    expect(xpath(cwd, "string(//testcase[failure]/@name)")).toBe(HOSTILE_NAME);
    expect(xpath(cwd, "string(//testcase[failure]/system-out)")).toBe(`${HOSTILE_SHOWN}\n`);
    expect(xpath(cwd, "string(//failure/@message)")).toBe(HOSTILE_SHOWN);
    expect(xpath(cwd, "string(//skipped/@message)")).toBe(HOSTILE_SHOWN);
  });

  test("each status has its element", async () => {
    const cwd = await runOf(EVERY_STATUS, ...junit);
    expect(totals(cwd)).toBe("7 2 2 1");
    expect(xpath(cwd, "string(//testcase[@classname='a']/failure)")).toBe(
      "a/fails.mrl:4: the sum is wrong\n  4 | TST.Equal|$$SUM|42|the sum is wrong\nexpected: 42\n  actual: 41",
    );
    expect(xpath(cwd, "string(//testcase[flakyFailure/@message='too early']/@name)")).toBe("b/flaky.mrl");
    expect(xpath(cwd, "string(//testcase[@name='b/gives-up.mrl']/failure/@message)")).toBe("too early");
    expect(xpath(cwd, "string(//testcase[error/@type='timeout']/@name)")).toBe("endless.mrl");
  });

  test("an unfinished run has an error, even if every script has passed", async () => {
    const { cwd, end } = await runGoingOn();
    await end("SIGKILL");
    await mrl(cwd, ["report", ...junit]);
    expect(totals(cwd)).toBe("2 0 1 0");
    expect(xpath(cwd, "string(//testcase[error/@type='not-run']/@name)")).toBe("waits.mrl");

    // As if the kill had come between the last result and the end of the run.
    new Database(path.join(cwd, ".mrl/results.db"))
      .exec("DELETE FROM results WHERE status = 'not-run'")
      .close();
    await mrl(cwd, ["report", ...junit]);
    expect(totals(cwd)).toBe("2 0 1 0");
    expect(xpath(cwd, "string(//error/@type)")).toBe("interrupted");
  });

  test("much output is shortened in the middle", async () => {
    const source = `PRT.first\nFOR.$$I|1|900\nPRT.${"x".repeat(1000)}\nNEX.\nPRT.last`;
    const cwd = await runOf(
      numberedScripts(12, () => source),
      ...junit,
      "--no-html",
    );
    expect(readText(cwd, "out.xml").length).toBeLessThan(6_100_000);
    expect(xpath(cwd, "string(//system-out)")).toMatch(
      /^first\n[x\n]+\[\.\.\. 400,911 characters left out \.\.\.\][x\n]+last\n$/,
    );
  });

  test("stays under GitLab's 30 MB with 1,200 large failures and their retries, after escaping", async () => {
    const source = `$$A=${"<".repeat(4000)}\n$$B=${"&東".repeat(2000)}\nPRT.$$A$$B\nTST.Equal|$$A|$$B|$$B`;
    const cwd = await runOf(
      numberedScripts(1200, () => source),
      ...junit,
      "--no-html",
      "--retries",
      "1",
    );
    expect(fs.statSync(path.join(cwd, "out.xml")).size).toBeLessThan(30_000_000);
    expect(xpath(cwd, "concat(count(//failure), ' ', count(//rerunFailure), ' ', count(//system-out))")).toBe(
      "1200 1200 1200",
    );
    expect(xpath(cwd, "string(//testcase[last()]/failure)")).toMatch(/^s\d+\.mrl:4: &東/);
  });

  test("an empty shard has a case, which Jenkins insists on", async () => {
    expect(totals(await runOf({ "a.mrl": "PRT.a" }, ...junit, "--shard", "2/2"))).toBe("1 0 0 0");
  });

  test("a replace has a case for each file", async () => {
    expect(totals(await replaceRun(...junit))).toBe("4 1 0 1");
  });
});

describe("JSON", () => {
  const json = ["--json", "out.json"];
  const read = (cwd) => JSON.parse(readText(cwd, "out.json"));

  test("keeps text exactly", async () => {
    const [script] = read(await runOf(HOSTILE_SUITE, ...json)).scripts;
    expect(script).toMatchObject({
      path: HOSTILE_NAME,
      output: [HOSTILE_TEXT],
      failure: { actual: HOSTILE_TEXT },
      earlierAttempts: [],
    });
  });

  test("has every attempt, and a cause for every failure", async () => {
    const { run, scripts } = read(await runOf(EVERY_STATUS, ...json));
    const earlierAttempts = [{ attempt: 1, status: "failed", output: ["first try"], failure: { line: 8 } }];
    expect(run).toMatchObject({ state: "finished", verdict: "failed" });
    expect(scripts[2]).toMatchObject({
      status: "flaky",
      attempts: 2,
      output: ["second try"],
      earlierAttempts,
    });
    expect(scripts[2]).not.toHaveProperty("failure");
    expect(scripts[3]).toMatchObject({ status: "failed", failure: { message: "too early" } });
  });

  test("lists the files of a replace", async () => {
    const { run, files } = read(await replaceRun(...json));
    expect(run.fileCounts).toEqual({ changed: 2, unchanged: 0, skipped: 1, failed: 1, matches: 3 });
    expect(files.slice(0, 2)).toEqual([
      { path: "t/d.txt", status: "failed", matches: 0, reason: "it is read-only" },
      { path: "t/a.txt", status: "changed", matches: 2, reason: null },
    ]);
  });
});

describe("CSV, as Python reads it", () => {
  requireTools("python3");
  const csv = ["--csv", "out.csv"];
  const READER =
    "import csv, json; print(json.dumps(list(csv.DictReader(open('out.csv', encoding='utf-8-sig', newline=''), strict=True))))";
  const read = (cwd) => JSON.parse(execFileSync("python3", ["-c", READER], { cwd, encoding: "utf8" }));

  test("no cell starts a formula, even after a semicolon or white space", async () => {
    const rows = read(
      await runOf({ ...HOSTILE_SUITE, "z.mrl": "TST.Equal| @SUM(1)|a$crlf$=b$tab$+c" }, ...csv),
    );
    expect(rows.map(({ status }) => status)).toEqual(["failed", "passed", "skipped", "failed"]);
    expect(rows[0]).toMatchObject({
      path: `'${HOSTILE_NAME}`,
      line: "2",
      message: HOSTILE_SHOWN,
      expected: "'-1+2;'=3",
    });
    expect(rows[3]).toMatchObject({ expected: "a\\n=b\\t+c", actual: "' @SUM(1)" });
  });

  test("lists the files of a replace", async () => {
    expect(read(await replaceRun(...csv))[1]).toEqual({
      path: "t/a.txt",
      status: "changed",
      matches: "2",
      reason: "",
    });
  });
});

describe("Markdown", () => {
  const markdown = ["--markdown", "out.md"];

  test("a user's text is code, and never markup", async () => {
    const tokens = [];
    const source = readText(await runOf(HOSTILE_SUITE, ...markdown), "out.md");
    marked.walkTokens(marked.lexer(source), (token) => void tokens.push(token));
    const code = tokens.filter(({ type }) => type === "codespan").map(({ text }) => text);
    expect(code).toEqual([HOSTILE_SHOWN, `${HOSTILE_NAME}:2`, "-1+2;=3", HOSTILE_SHOWN]);
    expect(tokens.filter(({ type }) => ["html", "link", "image", "em"].includes(type))).toEqual([]);
  });

  test("says what changed, and stays small however much fails", async () => {
    const cause = (index) => "`".repeat(100 + (index % 30));
    const failing = numberedScripts(
      300,
      (index) => `TST.Equal|a${"`".repeat(5000)}|${"`".repeat(5000)}|${cause(index)}`,
    );
    const cwd = await runsOf({ "heals.mrl": "TST.Fail|x" }, { "heals.mrl": "", ...failing });
    await mrl(cwd, ["report", ...markdown]);
    const text = readText(cwd, "out.md");
    expect(text).toMatch(/^## ❌ Failed: 300 of 301 scripts failed\n/);
    expect(text).toContain("- `s009.mrl`\n- and 290 more\n\n### Fixed (1)\n\n- `heals.mrl`\n");
    expect(text).toContain("20 more causes");
    expect(text.length).toBeLessThan(65_536);
  });

  test("a stopped run says why, and what did not run", async () => {
    needsUnix("signals");
    const { cwd, end } = await runGoingOn();
    await end("SIGTERM");
    await mrl(cwd, ["report", ...markdown]);
    expect(readText(cwd, "out.md")).toMatch(
      /^## ⚠️ Stopped: 1 of 2 scripts ran\n.*SIGTERM.*### Not run \(1\)\n\n- `waits.mrl`/s,
    );
  });

  test("lists the files of a replace", async () => {
    expect(readText(await replaceRun(...markdown), "out.md")).toContain(
      "### Changed (2)\n\n- `t/a.txt`: 2 matches\n",
    );
  });
});
