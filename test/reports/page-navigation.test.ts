import { once } from "node:events";
import http from "node:http";
import { expect, onTestFinished, test } from "vitest";
import { textsOf, useBrowser } from "../support/browser.js";
import { readText } from "../support/folder.js";
import { PATIENT } from "../support/suite.js";
import { EVERY_STATUS, HOSTILE_NAME, HOSTILE_SHOWN, HOSTILE_SUITE, runOf } from "./runs.js";

const open = useBrowser();
const listed = (page) => textsOf(page.locator("#list .path"));
const hashOf = (page) => expect.poll(() => page.evaluate(() => location.hash.slice(1)), PATIENT);
const back = (page) => page.evaluate(() => history.back());
const orders = (count) => `name\n${Array.from({ length: count }, (_, index) => `order ${index}`).join("\n")}`;

test("Back takes back a tile, a search and an open script, each in one step", async () => {
  const page = await open(await runOf(EVERY_STATUS));
  await page.locator("#summary").getByRole("button", { name: "2 Failed" }).click();
  await page.getByRole("searchbox").pressSequentially("fails");
  await listed(page).toEqual(["a/fails.mrl"]);
  for (let round = 0; round < 2; round++) {
    await page.locator("#list a").click();
    await textsOf(page.locator("dialog h2")).toEqual(["a/fails.mrl"]);
    await page.keyboard.press("Escape");
    await expect.poll(() => page.evaluate(() => history.state), PATIENT).toBe("search");
  }
  await back(page);
  await hashOf(page).toBe("status=failed");

  await page.locator("#list a").first().click();
  await page.keyboard.press("j");
  await textsOf(page.locator("dialog h2")).toEqual(["b/gives-up.mrl"]);
  await back(page);
  await hashOf(page).toBe("status=failed");
  await textsOf(page.locator("#list a:focus .path")).toEqual(["a/fails.mrl"]);

  await back(page);
  await listed(page).toHaveLength(7);
});

test("a link with filters opens at them", async () => {
  const page = await open(await runOf(EVERY_STATUS), { hash: "#status=failed" });
  const top = () => page.locator("#list").evaluate((list) => Math.abs(list.getBoundingClientRect().top));
  await expect.poll(top, PATIENT).toBeLessThan(150);
  expect(await page.evaluate(() => scrollY)).toBeGreaterThan(300);
});

test("the chosen theme outlasts a reload", async () => {
  const page = await open(await runOf({ "a.mrl": "" }));
  await page.getByRole("button", { name: "light and dark" }).click();
  await page.reload();
  expect(await page.evaluate(() => document.documentElement.style.colorScheme)).toBe("dark");
});

test("a search puts the case of that name first, and Show more keeps the keyboard in the list", async () => {
  const source = "'@cases orders.csv\nTST.NotEqual|$$name|order 17\nTST.NotEqual|$$name|order 70";
  const page = await open(await runOf({ "orders.csv": orders(100), "a.mrl": source }));
  await page.getByRole("searchbox").fill("order 7");
  await textsOf(page.locator("#list a .path")).toSatisfy(
    (names) => names[0] === "order 7" && names[1] === "order 17",
  );
  await page
    .locator("#list")
    .getByRole("button", { name: /^Show 14 more/ })
    .press("Enter");
  await textsOf(page.locator("#list a:focus .path")).toEqual(["order 47"]);
});

test("on a phone, the folder and the script give way before the name of a case", async () => {
  const folder = "nightly/accounting/monthly-reconciliation";
  const cwd = await runOf({
    [`${folder}/orders.csv`]: orders(2),
    [`${folder}/compare-orders-with-the-ledger.mrl`]: "'@cases orders.csv\nTST.Fail|no",
  });
  const page = await open(cwd, { viewport: { width: 360, height: 700 } });
  const row = page.locator("#failures .rows .path").first();
  const isCut = (part) => row.locator(part).evaluate((span) => span.scrollWidth > span.clientWidth);
  expect([await isCut(".folder"), await isCut(".case")]).toEqual([true, false]);
});

test("selecting text past the dialog's edge leaves it open, and a click beside it closes it", async () => {
  const page = await open(await runOf(EVERY_STATUS), { hash: "#script=a/fails.mrl" });
  const { x, y, width } = await page.locator("dialog pre").boundingBox();
  await page.mouse.move(x + width / 2, y + 10);
  await page.mouse.down();
  await page.mouse.move(5, y + 10, { steps: 3 });
  await page.mouse.up();
  expect(await page.locator("dialog").evaluate((dialog) => dialog.open)).toBe(true);
  await page.mouse.click(5, y + 10);
  await hashOf(page).toBe("");
});

test("under the content policy of Jenkins, the failures can be read", async () => {
  const cwd = await runOf({ ...HOSTILE_SUITE, ...EVERY_STATUS });
  const policy = "sandbox allow-same-origin; default-src 'none'; img-src 'self'; style-src 'self'";
  const server = http.createServer((_, response) => {
    response.writeHead(200, { "Content-Type": "text/html", "Content-Security-Policy": policy });
    response.end(readText(cwd, ".mrl/report/index.html"));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  const page = await open(cwd, { url: `http://127.0.0.1:${server.address().port}/`, allowErrors: true });
  const text = await page.locator("#plain").innerText();
  expect(text).toContain("a/fails.mrl:4: the sum is wrong\n  4 | TST.Equal|$$SUM|42|the sum is wrong");
  expect(text).toContain("expected: 42\n  actual: 41");
  expect(text).toContain(`failed: ${HOSTILE_NAME}`);
  expect(text).toContain(HOSTILE_SHOWN);
  expect(await page.locator("img, b").count()).toBe(0);
});
