import path from "node:path";
import { pathToFileURL } from "node:url";
import type { Browser } from "playwright-core";
import { afterAll, expect, onTestFinished } from "vitest";
import { launchChromium, launchFirefox } from "./launch-browser.mjs";
import { requireTools } from "./tools.js";

const LAUNCHERS = { chromium: launchChromium, "firefox-esr": launchFirefox };
let chosen = "chromium";

/** For the test files that are imported afterwards. */
export function chooseFirefox() {
  chosen = "firefox-esr";
}

export const isChromium = () => chosen === "chromium";
export const useChromium = () => useBrowser("chromium");

/** Gives a function that opens a report from disk. A console error or a request to the network fails the test. */
export function useBrowser(name = chosen) {
  requireTools(name);
  let browser: Promise<Browser> | undefined;
  afterAll(async () => (await browser)?.close());

  return async (
    cwd,
    { hash = "", url = undefined, allowErrors = false, isServed = false, ...options } = {},
  ) => {
    browser ??= LAUNCHERS[name]();
    const page = await (await browser).newPage({ offline: !url, ...options });
    const problems = [];
    page.on("console", (message) => allowErrors || problems.push(message.text()));
    // Firefox reports what a content policy blocks as an error of the page.
    page.on("pageerror", ({ message }) => (allowErrors && /blocked/.test(message)) || problems.push(message));
    page.on(
      "request",
      (request) =>
        /^(file|data):/.test(request.url()) ||
        request.url() === url ||
        (isServed && request.url().startsWith(url)) ||
        problems.push(request.url()),
    );
    onTestFinished(async () => {
      await page.context().close();
      expect(problems).toEqual([]);
    });
    await page.goto(url ?? pathToFileURL(path.join(cwd, ".mrl/report/index.html")).href + hash);
    return page;
  };
}

/** Polls the texts of the elements, as the page draws a moment after each action. */
export const textsOf = (locator) => expect.poll(() => locator.allTextContents(), { timeout: 30_000 });
