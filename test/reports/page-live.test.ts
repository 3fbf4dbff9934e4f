import http from "node:http";
import { expect, test } from "vitest";
import { textsOf, useBrowser } from "../support/browser.js";
import { mrl, startMrl } from "../support/cli.js";
import { readText, tempFolder, writeFiles } from "../support/folder.js";
import { needsUnix } from "../support/platform.js";
import { numberedScripts, PATIENT, runIn, waitForFile } from "../support/suite.js";
import { runOf } from "./runs.js";

const open = useBrowser();

async function serve(cwd) {
  const server = startMrl(cwd, ["report", "--serve"], { env: { TMPDIR: tempFolder() } });
  await expect.poll(() => server.output.stdout, PATIENT).toContain("http");
  return { ...server, url: /http:\S+/.exec(server.output.stdout)[0] };
}

async function startHeldRun(files, ...flags) {
  const cwd = tempFolder({ ...files, started: "" });
  const run = startMrl(cwd, ["run", ".", "--workers", "1", ...flags]);
  await expect.poll(() => readText(cwd, "started"), PATIENT).toBe("yes");
  return { cwd, ...run };
}

const HELD = `FIL.Write|started|yes\nPRT.<b>step 1\n${waitForFile("go")}`;

test("the served page follows a run, and keeps the reader's place", async () => {
  const { cwd, done } = await startHeldRun({
    "a.mrl": `${HELD}PRT.step 2\n${waitForFile("on")}TST.Equal|1|2|the totals differ`,
    "b.mrl": waitForFile("end"),
    ...numberedScripts(150, () => "PRT.x"),
  });
  const server = await serve(cwd);
  const page = await open(cwd, { url: server.url, isServed: true, allowErrors: true });
  await textsOf(page.locator("#activity li").locator(".path, .note, .badge")).toEqual([
    "a.mrl",
    "<b>step 1",
    "worker 1",
  ]);
  await page.locator("#activity summary").click();
  writeFiles(cwd, { go: "" });
  await textsOf(page.locator("#activity details[open] pre")).toEqual(["<b>step 1\nstep 2\n"]);

  await page.getByRole("searchbox").fill("s");
  await page.locator("#list .more").click();
  const rows = await page.locator("#list .path").count();
  const link = page.locator("#list a", { hasText: "s120.mrl" });
  await link.focus();
  const { y } = await link.boundingBox();
  writeFiles(cwd, { on: "" });
  await textsOf(page.locator("#latest-failures .note")).toEqual(["the totals differ"]);
  await textsOf(page.locator("#activity .path")).toEqual(["b.mrl"]);
  writeFiles(cwd, { end: "" });
  await done;
  await textsOf(page.locator("h1")).toEqual(["1 of 152 scripts failed"]);
  await textsOf(page.locator("#failures .path").first()).toEqual(["a.mrl"]);
  expect(await page.locator("#list .path").count()).toBeGreaterThanOrEqual(rows);
  expect(await page.evaluate(() => document.activeElement.textContent)).toContain("s120.mrl");
  expect(Math.abs((await link.boundingBox()).y - y)).toBeLessThan(60);

  server.child.kill();
  await textsOf(page.getByRole("alert")).toEqual([expect.stringContaining("no longer up to date")]);
});

test.each(["SIGKILL", "SIGINT"])(
  "after %s, a page tells what was cut off from what never started",
  async (signal) => {
    needsUnix("signals");
    const { cwd, child, done } = await startHeldRun(
      { "_db.mrl": "PRT.up", "a.mrl": `'@setup _db.mrl\n${HELD}`, "b.mrl": "'@setup _db.mrl" },
      "--no-html",
    );
    const written = async () => {
      await mrl(cwd, ["report"]);
      return readText(cwd, ".mrl/report/index.html");
    };
    await expect.poll(written, PATIENT).toContain("step 1");
    await textsOf((await open(cwd)).locator("#activity h2, #activity .badge")).toEqual([
      "Running when this page was written",
      "ready",
      "worker 1",
    ]);
    child.kill(signal);
    await done;
    await written();
    const page = await open(cwd);
    const cutOff = signal === "SIGKILL" ? ["_db.mrl [set-up]", "a.mrl"] : ["a.mrl"];
    await textsOf(page.locator("#activity h2, #activity .path")).toEqual(["Cut off", ...cutOff]);
    await textsOf(page.locator("#list a", { hasText: /[ab]\.mrl(?! \[)/ }).locator(".note")).toEqual([
      "it was cut off",
      "",
    ]);
    await textsOf(page.locator(".facts dt")).toContain("Page written");
  },
);

test("the server only reads, only for its own address, and only the report", async () => {
  const cwd = await runOf({ "a.mrl": "TST.Attach|note.html", "note.html": "<p>note" });
  const { url } = await serve(cwd);
  const ask = (path, options) =>
    new Promise((resolve) => {
      http.request(url, { path, ...options }, (response) => resolve(response.resume())).end();
    });
  const page = await (await fetch(url)).text();
  const [folder, file] = [/"dataFolder":"(.*?)"/, /"file":"(.*?)"/].map((pattern) => pattern.exec(page)[1]);
  expect((await ask(`/${folder}/${file}`)).headers["content-type"]).toContain("text/plain");
  const refused = [
    ask("/", { headers: { host: "reports.example" } }),
    ask("/", { method: "POST" }),
    ...["/a.mrl", "/.mrl/results.db", `/${folder}/../${folder}/${file}`, `/${folder}/`].map((path) =>
      ask(path),
    ),
  ];
  expect((await Promise.all(refused)).map(({ statusCode }) => statusCode)).toEqual([
    403, 405, 404, 404, 404, 404,
  ]);
  expect(url).toMatch(/^http:..127.0.0.1:/);
  expect((await mrl(cwd, ["report", "--serve", "--port", new URL(url).port])).stderr).toContain(
    "name another with --port",
  );
});

test("'@about, '@owner and '@link show in the reports, as text", async () => {
  const header =
    "'@about Checks <the> totals\n'@about of May.\n'@owner Accounts\n'@owner\n'@link https://example.com/t?a=1&b\n'@link javascript:x";
  const cwd = tempFolder({ "a.mrl": `${header}\nTST.Equal|1|2` });
  const { scripts, stdout } = await runIn(cwd, [".", "--junit", "j", "--markdown", "m"]);
  const links = ["https://example.com/t?a=1&b", "javascript:x"];
  expect(scripts["a.mrl"]).toMatchObject({
    about: "Checks <the> totals of May.",
    owner: "Accounts",
    links,
    warnings: [],
  });
  for (const text of [stdout, readText(cwd, "j"), readText(cwd, "m")])
    expect(text).toMatch(/owner.{1,3}Accounts/);
  await mrl(cwd, ["report"]);
  const description = (await open(cwd, { hash: "#script=a.mrl" })).locator(".description");
  await textsOf(description.locator("p").first()).toEqual(["Checks <the> totals of May."]);
  await textsOf(description.locator("a")).toEqual([links[0]]);
});
