import fc from "fast-check";
import { expect, test } from "vitest";
import { add, plainNumber, settle } from "../../src/interpreter/runtime/values/decimals.js";
import { toText } from "../../src/interpreter/runtime/values/values.js";
import { attempt, lines } from "./attempt.js";

test.each([
  ["1234.56-1234.55", "0.01"],
  ["0.1+0.2-0.3", "0"],
  ["1000000.1-1000000", "0.1"],
  ["9999999999999.99-9999999999999.98", "0.01"],
  ["9999999999999.98+0.01", "9999999999999.99"],
  ["100000000000000-0.1", "99999999999999.9"],
  ["1.00000000000001-0.900000000000001", "0.100000000000009"],
  ["0.00000000123-0.00000000122", "0.00000000001"],
  ["3*19.99-59.96", "0.01"],
  ["1.1*1.1-1.21", "0"],
  ["123456/100-1234.55", "0.01"],
  ["1234.56 MOD 1", "0.56"],
  ["-1234.56 MOD 0.5", "-0.06"],
  ["(28/3-9)*3", "1"],
  ["(1/18+1/18)*9", "1"],
  ["1/3+1/3+1/3", "1"],
  ["9007199254740990+1", "9007199254740991"],
])("%s is %s", async (expression, result) => {
  expect((await attempt(`CAL.$$R=${expression}\nPRT.$$R`)).output).toEqual([result]);
});

test.each([
  ["$$R=1234.56 ⏎ VIC.$$R|-1234.55 ⏎ PRT.$$R", "0.01"],
  ["FOR.$$I|1|100000 ⏎ VIC.$$R|0.01 ⏎ NEX. ⏎ PRT.$$R", "1000"],
  ["FOR.$$I|-100.3|0|0.1 ⏎ $$R=$$I ⏎ NEX. ⏎ PRT.$$R", "0"],
  ["$$N=$tab$12$crlf$ ⏎ CAL.$$R=$$N+1 ⏎ PRT.$$R", "13"],
  ["ARR.Parse|1|10$cr$,9$cr$ ⏎ ARR.Sort|1 ⏎ ARR.Get|1|0|$$R ⏎ PRT.$$R.", "9\r."],
])("%s", async (source, result) => {
  expect((await attempt(lines(source))).output).toEqual([result]);
});

const decimal = (units, decimals) => {
  const digits = String(units < 0n ? -units : units).padStart(decimals + 1, "0");
  const point = digits.length - decimals;
  return `${units < 0n ? "-" : ""}${digits.slice(0, point)}.${digits.slice(point)}`.replace(/\.?0*$/, "");
};

test("a sum of decimals is exact while 15 digits hold it", () => {
  const most = 10n ** 15n - 1n;
  const units = fc
    .integer({ min: 1, max: 15 })
    .chain((digits) => fc.bigInt(1n - 10n ** BigInt(digits), 10n ** BigInt(digits) - 1n));
  fc.assert(
    fc.property(units, units, fc.integer({ min: 0, max: 24 }), (first, sum, decimals) => {
      const second = sum - first;
      fc.pre(second <= most && second >= -most);
      const [a, b] = [first, second].map((each) => Number(decimal(each, decimals)));
      expect(toText(settle(add(a, b)))).toBe(decimal(sum, decimals));
    }),
    { seed: 11, numRuns: 20_000 },
  );
});

test("the quick way to read a number agrees with the slow one", () => {
  fc.assert(
    fc.property(fc.string({ unit: fc.constantFrom(..."0123456789.-e"), maxLength: 15 }), (text) => {
      expect(plainNumber(text)).toBe(/^-?(\d+\.?\d*|\.\d+)$/.test(text) ? Number(text) : Number.NaN);
    }),
    { seed: 12, numRuns: 5000 },
  );
});
