// Opens the HTML report in Chromium, searches for a script and opens it. Prints the seconds that took.
import path from "node:path";
import { pathToFileURL } from "node:url";
import { launchChromium } from "../test/support/launch-browser.mjs";

const [report, script, output] = process.argv.slice(2);
const browser = await launchChromium();
const page = await browser.newPage({ offline: true });
// The browser goes on starting for a while, which is not the page's time.
await page.waitForTimeout(2000);

const startedAt = performance.now();
await page.goto(pathToFileURL(path.resolve(report, "index.html")).href);
await page.getByRole("searchbox").fill(script);
await page.locator("#list a", { hasText: script }).click();
await page.getByRole("dialog").getByText(output).waitFor();
console.log((performance.now() - startedAt) / 1000);
await browser.close();
