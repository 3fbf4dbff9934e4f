import fs from "node:fs";
import path from "node:path";
import { PNG } from "pngjs";
import { describe, expect, test } from "vitest";
import { isChromium, textsOf, useBrowser } from "../support/browser.js";
import { mrl } from "../support/cli.js";
import { tempFolder } from "../support/folder.js";
import { numberedScripts, PATIENT } from "../support/suite.js";
import { requireTools } from "../support/tools.js";
import {
  EVERY_STATUS,
  HOSTILE_NAME,
  HOSTILE_SHOWN,
  HOSTILE_SUITE,
  replaceRun,
  runGoingOn,
  runOf,
  runsOf,
} from "./runs.js";

const open = useBrowser();
const listed = (page) => textsOf(page.locator("#list .path"));
const widthsOf = (images) =>
  expect.poll(() => images.evaluateAll((all) => all.map((image) => image.naturalWidth)), PATIENT);

test("filters by status, tag and text, and keeps the filters in the address", async () => {
  const page = await open(await runOf(EVERY_STATUS));
  expect(await page.title()).toBe("FAILED: 4 of 7 scripts failed (run 1)");
  await listed(page).toEqual([
    "a/fails.mrl",
    "b/gives-up.mrl",
    "broken.mrl",
    "endless.mrl",
    "b/flaky.mrl",
    "a/passes.mrl",
    "skips.mrl",
  ]);

  await page.locator("#summary").getByRole("button", { name: "2 Failed" }).click();
  await listed(page).toEqual(["a/fails.mrl", "b/gives-up.mrl"]);
  await page.locator("#list").getByRole("button", { name: "Passed 1" }).click();
  await page.getByLabel("Tag", { exact: true }).selectOption("smoke");
  await listed(page).toEqual(["a/fails.mrl", "a/passes.mrl"]);
  await page.getByRole("searchbox").fill("WRONG sum");
  await listed(page).toEqual(["a/fails.mrl"]);
  await page.reload();
  await listed(page).toEqual(["a/fails.mrl"]);

  await page.getByRole("searchbox").fill("no such thing");
  await page.getByRole("button", { name: "Clear the filters" }).click();
  await listed(page).toHaveLength(7);
});

test("opens a failure by keyboard, with its source, values, output and attempts", async () => {
  const page = await open(await runOf(EVERY_STATUS));
  const dialog = page.getByRole("dialog");
  await expect
    .poll(async () => {
      await page.keyboard.press("/");
      return page.locator("input:focus").count();
    }, PATIENT)
    .toBe(1);
  await page.locator("#list a").first().press("Enter");
  await textsOf(dialog.locator('[aria-current="true"]')).toEqual(["4TST.Equal|$$SUM|42|the sum is wrong"]);
  await textsOf(dialog.locator(".values div")).toEqual(["Expected42", "Actual41"]);
  await textsOf(dialog.locator("mark")).toEqual(["2", "1"]);
  await textsOf(dialog.locator("pre")).toEqual(["adding up"]);

  await page.keyboard.press("j");
  await textsOf(dialog.locator(".notice, .message")).toEqual([
    "It failed, and then skipped itself on a retry.",
    "too early",
  ]);
  await page.keyboard.press("Escape");
  await textsOf(page.locator("#list a:focus .path")).toEqual(["a/fails.mrl"]);

  await page.getByRole("region", { name: "Flaky" }).getByRole("link").click();
  await textsOf(dialog.locator("pre")).toEqual(["first try"]);
  await dialog.getByRole("button", { name: "Attempt 2" }).click();
  await textsOf(dialog.locator("pre")).toEqual(["second try"]);
  expect(page.url()).toMatch(/#script=b\/flaky\.mrl$/);
});

test("says what changed, groups failures by cause, and draws trends and the timeline", async () => {
  const late = (minutes) => `TST.Fail|the export is ${minutes} minutes late`;
  const cwd = await runsOf(
    { "breaks.mrl": "", "heals.mrl": "TST.Fail|x", "stays.mrl": late(5), "well.mrl": "" },
    { "breaks.mrl": late(12), "heals.mrl": "" },
  );
  const page = await open(cwd);
  await textsOf(page.locator(".change :is(h3, a)")).toEqual([
    "1 Newly failing",
    "breaks.mrl",
    "1 Fixed",
    "heals.mrl",
    "0 Flaky",
  ]);
  await textsOf(page.locator(".cause :is(h3, .path)")).toEqual([
    "the export is … minutes late",
    "breaks.mrl",
    "stays.mrl",
  ]);
  await page.getByLabel("History").selectOption("Still failing");
  await listed(page).toEqual(["stays.mrl"]);

  await page.getByRole("slider", { name: "Pass rate" }).press("ArrowLeft");
  await textsOf(page.locator(".chart figcaption").first()).toEqual([
    expect.stringMatching(/50%Run 1 .* 2 passed, 2 failed/),
  ]);
  await textsOf(page.locator("#slowest .path")).toHaveLength(4);

  const lane = page.getByRole("button", { name: /^Worker/ }).first();
  await lane.press("ArrowRight");
  const pointed = await page.locator(".readout .path").textContent();
  await lane.press("Enter");
  await textsOf(page.locator("dialog h2")).toEqual([pointed]);
});

test("the timeline gives scripts that overlap on a worker a row each, and each can be opened", async () => {
  const cwd = tempFolder(numberedScripts(3, () => "PAU.2"));
  await mrl(cwd, ["run", ".", "--workers", "1", "--concurrency", "3"]);
  const page = await open(cwd);
  const lane = page.getByRole("button", { name: /^Worker.*3 attempts, up to 3 at once/ });
  const { width, height } = await lane.boundingBox();
  for (const row of [0, 1, 2]) {
    await lane.hover({ position: { x: width / 2, y: (height * (row + 0.5)) / 3 } });
    await textsOf(page.locator(".readout .path")).toEqual([`s00${row}.mrl`]);
  }
  await lane.click({ position: { x: width / 2, y: height / 2 } });
  await textsOf(page.locator("dialog h2")).toEqual(["s001.mrl"]);
});

test("markup in names, messages and output shows as text, at a phone's width too", async () => {
  const hash = `#script=${encodeURIComponent(HOSTILE_NAME)}`;
  const page = await open(await runOf(HOSTILE_SUITE), { hash, viewport: { width: 360, height: 700 } });
  await textsOf(page.locator("dialog :is(h2, .message, pre)")).toEqual([
    HOSTILE_NAME,
    HOSTILE_SHOWN,
    HOSTILE_SHOWN,
  ]);
  await page.keyboard.press("j");
  await textsOf(page.locator("dialog :is(h2, pre)")).toEqual(["passes.mrl", HOSTILE_SHOWN]);
  await page.keyboard.press("Escape");
  await textsOf(page.locator("#list .note")).toContain(HOSTILE_SHOWN);
  expect(await page.locator("img, b").count()).toBe(0);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(360);
});

test("compares pictures, and shows attached HTML and SVG as text", async () => {
  const picture = (width) => PNG.sync.write(new PNG({ width, height: 20 }));
  const attached = {
    "form-actual.png": picture(31),
    "form-expected.png": picture(30),
    "form-difference.png": picture(32),
    "page.html": "<script>document.title = 'ran'</script>",
    "logo.svg": `<svg xmlns="http://www.w3.org/2000/svg" onload="document.title = 'ran'"/>`,
  };
  const source = `${Object.keys(attached)
    .map((name) => `TST.Attach|${name}\n`)
    .join("")}TST.Fail|differs`;
  const page = await open(await runOf({ ...attached, "a.mrl": source }), { hash: "#script=a.mrl" });
  const dialog = page.getByRole("dialog");
  await textsOf(dialog.locator("figcaption")).toEqual(["Expected", "Actual", "Difference"]);
  await widthsOf(dialog.locator("img")).toEqual([30, 31, 32]);
  await dialog.getByRole("button", { name: "Compare with a slider" }).click();
  await widthsOf(dialog.locator("img")).toEqual([31, 30]);

  for (const name of ["page.html", "logo.svg"]) {
    const [tab] = await Promise.all([
      page.context().waitForEvent("page"),
      dialog.getByRole("link", { name }).click(),
    ]);
    await textsOf(tab.locator("pre")).toEqual([attached[name]]);
  }
});

describe("on a private desktop", () => {
  requireTools("Xvfb", "openbox", "dbus-daemon");

  test("a failure shows its screenshot, and the timeline the UI lane", async () => {
    const page = await open(await runOf({ "a.mrl": "STW.tw|No such window|0" }, "--desktops", "1"));
    await page.locator("#failures").getByRole("link", { name: "a.mrl" }).click();
    await widthsOf(page.getByRole("dialog").getByAltText("failure.png")).toSatisfy(([width]) => width >= 640);
    await textsOf(page.locator(".lane > span:first-child")).toEqual(["UI lane 1"]);
  });
});

test("each script of a large run gets its own output, and a page without its data says so", async () => {
  // Short output and long output take different ways into the page, and both fill several files.
  const source = (index) => `PRT.${"x".repeat(index % 100 === 50 ? 300_000 : 1000)}\nPRT.output ${index}`;
  const cwd = await runOf(numberedScripts(2100, source));
  const page = await open(cwd, { allowErrors: true });
  for (const index of ["000", "050", "1999", "2050", "999", "950"]) {
    await page.evaluate((name) => Object.assign(location, { hash: `script=s${name}.mrl` }), index);
    await textsOf(page.locator("dialog pre")).toSatisfy(([text]) =>
      text?.endsWith(`\noutput ${Number(index)}`),
    );
  }
  await page.keyboard.press("Escape");
  await page.getByRole("button", { name: "Show 200 more of 2,075" }).click();
  await listed(page).toHaveLength(225);

  await mrl(cwd, ["run", "s000.mrl"]);
  await page.locator("#list a").first().click();
  await textsOf(page.locator("dialog .notice")).toEqual([
    expect.stringContaining("mrl report 1 writes it again"),
  ]);
});

test("a run that is going on, or was killed, is not green", async () => {
  const { cwd, end } = await runGoingOn();
  const verdict = async () => {
    await mrl(cwd, ["report"]);
    return (await open(cwd)).locator("#summary.is-not-run :is(.verdict-label, h1)").allTextContents();
  };
  expect(await verdict()).toEqual(["Still running", "1 of 2 scripts ran"]);
  await end("SIGKILL");
  expect(await verdict()).toEqual(["Interrupted", "1 of 2 scripts ran"]);
});

test("the timeline names each machine of a merged run", async () => {
  const cwd = tempFolder({ "a.mrl": "", "b.mrl": "" });
  await Promise.all(
    [1, 2].map((shard) =>
      mrl(cwd, ["run", ".", "--shard", `${shard}/2`, "--db", `${shard}.db`, "--no-html"]),
    ),
  );
  await mrl(cwd, ["merge", "1.db", "2.db"]);
  const page = await open(cwd);
  await textsOf(page.locator("#timeline h3")).toEqual(
    [1, 2].map((shard) => expect.stringContaining(`(shard ${shard})`)),
  );
});

test("a replace and its undo list their files", async () => {
  const cwd = await replaceRun();
  const page = await open(cwd);
  await textsOf(page.locator("h1, .purpose")).toEqual([
    "2 files changed, 1 failed",
    "Replaced 3 matches of <old> with <new>",
  ]);
  await textsOf(page.locator("#list li")).toEqual([
    "t/d.txtit is read-only",
    "t/a.txt2 matches",
    "t/b.txt1 match",
    "t/c.binbinary",
  ]);
  await page.getByRole("searchbox").fill("read-only");
  await listed(page).toEqual(["t/d.txt"]);

  await mrl(cwd, ["undo"]);
  await textsOf((await open(cwd)).locator("h1, .purpose")).toEqual([
    "2 files restored",
    "It takes back run 1.",
  ]);
});

// Playwright can set neither the theme nor JavaScript in a stock Firefox.
if (isChromium()) {
  test("follows the system's theme, tells its age, and gives the verdict even without JavaScript", async () => {
    const cwd = await runOf({ "a.mrl": "PRT.hi" });
    expect(fs.readdirSync(path.join(cwd, ".mrl/report"))).toEqual(["index.html"]);
    const page = await open(cwd, { colorScheme: "dark" });
    const redOfPage = () =>
      page.evaluate(() => Number(/\d+/.exec(getComputedStyle(document.documentElement).backgroundColor)));
    expect(await redOfPage()).toBeLessThan(40);
    await page.getByRole("button", { name: "light and dark" }).click();
    expect(await redOfPage()).toBeGreaterThan(220);

    await page.clock.setFixedTime(Date.now() + 3.5 * 24 * 3_600_000);
    await page.reload();
    await textsOf(page.locator(".facts dt").first()).toEqual(["Started 3 days ago"]);

    const plain = await open(cwd, { javaScriptEnabled: false });
    expect(await plain.locator("h1").textContent()).toBe("PASSED: The script passed (run 1)");
  });
}
