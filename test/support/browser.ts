import path from "node:path";
import { pathToFileURL } from "node:url";
import type { Browser } from "playwright-core";
import { afterAll, expect, onTestFinished } from "vitest";
import { launchChromium } from "./launch-chromium.mjs";
import { requireTools } from "./tools.js";

/** Gives a function that opens a report from disk. A console error or a request to the network fails the test. */
export function useChromium() {
  requireTools("chromium");
  let browser: Promise<Browser> | undefined;
  afterAll(async () => (await browser)?.close());

  return async (cwd, { hash = "", allowErrors = false, ...options } = {}) => {
    browser ??= launchChromium();
    const page = await (await browser).newPage({ offline: true, ...options });
    const problems = [];
    page.on("console", (message) => allowErrors || problems.push(message.text()));
    page.on("pageerror", (error) => problems.push(error.message));
    page.on("request", (request) => /^(file|data):/.test(request.url()) || problems.push(request.url()));
    onTestFinished(async () => {
      await page.context().close();
      expect(problems).toEqual([]);
    });
    await page.goto(pathToFileURL(path.join(cwd, ".mrl/report/index.html")).href + hash);
    return page;
  };
}

/** Polls the texts of the elements, as the page draws a moment after each action. */
export const textsOf = (locator) => expect.poll(() => locator.allTextContents(), { timeout: 30_000 });
