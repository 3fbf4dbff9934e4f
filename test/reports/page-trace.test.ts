import { describe, test } from "vitest";
import { textsOf, useBrowser } from "../support/browser.js";
import { requireTools } from "../support/tools.js";
import { runOf } from "./runs.js";

const open = useBrowser();
const traceOf = async (source, ...flags) =>
  open(await runOf({ "a.mrl": source }, "--trace", "on", ...flags), { hash: "#script=a.mrl" });
const selected = (page) => textsOf(page.locator('.steps [aria-selected="true"] code'));
const values = (page) => textsOf(page.locator(".step-details dd"));

test("under '@continue the trace opens at the first failure, and each step has its own values", async () => {
  const page = await traceOf("'@continue\nFOR.$$N|1|3\nTST.Equal|$$N|0\nNEX.");
  await values(page).toEqual(["0", "1"]);
  // The trace has not been clicked.
  await page.keyboard.press("ArrowDown");
  await selected(page).toEqual(["NEX."]);
  await page.keyboard.press("ArrowDown");
  await values(page).toEqual(["0", "2"]);
});

test("a first failure that the trace did not keep lends its values to no other step", async () => {
  const page = await traceOf(
    "'@continue\nFOR.$$N|1|2\nTST.Equal|$$N|0\nFOR.$$M|1|400\nVAR.$$X=1\nNEX.\nNEX.\nTST.Equal|7|0",
  );
  await values(page).toEqual(["0", "7"]);
});

describe("on a private desktop", () => {
  requireTools("Xvfb", "openbox", "dbus-daemon");

  test("a search that finds nothing is the step that is marked", async () => {
    const page = await traceOf("STW.tw|No such window|0\nWIN.Click", "--desktops", "1");
    await selected(page).toEqual(["STW.tw|No such window|0"]);
    await textsOf(page.locator(".steps button:has(.is-failed) code")).toEqual(["STW.tw|No such window|0"]);
  });
});
