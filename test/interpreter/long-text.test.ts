import fc from "fast-check";
import { expect, test } from "vitest";
import { replaceEach, withLineEnds } from "../../src/interpreter/runtime/values/long-text.js";
import { checkSource } from "../../src/library/index.js";
import { runSource } from "../support/script.js";

const doubled = (name, start, times) =>
  `$$${name}=${start}\nFOR.$$I|1|${times}\n$$${name}=$$${name}$$${name}\nNEX.\n`;

test("replacing in pieces gives what replacing at once does", () => {
  const unit = fc.string({ unit: fc.constantFrom("\r", "\n", "a"), minLength: 1, maxLength: 7 });
  fc.assert(
    fc.property(unit, fc.constantFrom("\r\n", "\n", "\r"), (pattern, lineEnd) => {
      const text = pattern.repeat(40_000);
      return (
        withLineEnds(text, lineEnd) === text.replace(/\r\n|\n|\r/g, lineEnd) &&
        replaceEach(text, lineEnd, "<>") === text.replaceAll(lineEnd, "<>")
      );
    }),
    { seed: 3, numRuns: 40 },
  );
});

test("a text of 128 Mi line ends is converted", async () => {
  const files = { "blank.txt": Buffer.alloc(2 ** 27, "\n") };
  const { output } = await runSource("TXT.Load|blank.txt\nTXT.gtl|$$N\nPRT.$$N", { files });
  expect(output).toEqual([String(2 ** 28)]);
});

test("a loop that only compares long texts keeps to its time limit", async () => {
  const source = `${doubled("A", "1", 27)}$$B=$$A $$C\n:again\nIVV.$$A=$$B\nEIF.\nJMP.again`;
  expect((await runSource(source, { timeout: 0.5 })).status).toBe("timeout");
});

test("two long texts can be walked side by side", async () => {
  const walk = "FOR.$$I|1|131072\nSTR.Mid|$$A|$$I|1|$$X\nSTR.Mid|$$B|$$I|1|$$Y\nNEX.\nPRT.$$X$$Y";
  const { output } = await runSource(doubled("A", "é😀", 16) + doubled("B", "😀я", 16) + walk);
  expect(output).toEqual(["😀я"]);
});

test.each([
  [`${doubled("A", "\\", 16)}TXT.Load|$$A`, "is too long"],
  [`${doubled("A", "0", 17)}CAL.$$B=$$A+1`, "is not a number"],
])("%j is an error", async (source, message) => {
  expect(await runSource(source)).toMatchObject({
    status: "error",
    failure: { line: 5, message: expect.stringContaining(message) },
  });
});

test.each([
  ["a huge name", `PRT.$$${"я".repeat(7e6)}`, 1, "cannot be compiled"],
  [
    "countless tags",
    Array.from({ length: 1e5 }, (_, n) => `'@tag t${n}`).join("\n"),
    101,
    "at most 100 tags",
  ],
])("a script with %s is refused", (_, source, line, message) => {
  expect(checkSource(source)[0]).toMatchObject({
    severity: "error",
    line,
    message: expect.stringContaining(message),
  });
});
