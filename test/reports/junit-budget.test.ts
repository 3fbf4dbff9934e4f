import fc from "fast-check";
import { expect, test } from "vitest";
import { shareOut } from "../../reports/junit/budget.js";
import { attributeWithin, tag, textWithin } from "../../reports/junit/xml.js";

const hostile = fc.string({
  unit: fc.constantFrom("a", "<", '"', "\n", "\0", "東", "😀"),
  maxLength: 400,
  size: "max",
});
const REMARK_BYTES = 50;

test("a text keeps to its bytes after escaping, and no pair is cut", () => {
  fc.assert(
    fc.property(hostile, fc.nat(600), (text, bytes) => {
      const [body, attribute] = [textWithin(text, bytes), tag("", { a: attributeWithin(text, bytes) })];
      expect(Buffer.byteLength(body)).toBeLessThanOrEqual(bytes + REMARK_BYTES);
      expect(Buffer.byteLength(attribute)).toBeLessThanOrEqual(bytes + '< a="…">'.length + 2);
      expect(body + attribute).not.toMatch(/\\ud/);
    }),
    { seed: 1 },
  );
});

test("where the cases leave little room, the output of passed scripts goes first", () => {
  const counts = {
    failures: 100,
    skipReasons: 0,
    earlierFailures: 0,
    warnings: 0,
    outputsOfFailures: 100,
    otherOutputs: 200_000,
  };
  const shares = shareOut(counts, 27_000_000);
  expect(Object.keys(shares)).toEqual(["failures", "outputsOfFailures"]);
  expect(100 * (shares.failures + shares.outputsOfFailures)).toBeLessThan(2_000_000);
});
