import { expect, test } from "vitest";
import { isReplaced, isText, numbersIn } from "../../src/native/read-back.js";

test.each([
  ["a\r\nb", "a\nb"],
  ["ab-1", "AB-1"],
  ["5551234567", "(555) 123-4567"],
  ["25122026", "25.12.2026"],
  ["5", "5.00"],
  ["2.5", "2,50"],
  ["1500", "1,500"],
])("%j is taken by a field that shows %j", (wanted, held) => expect(isText(wanted)(held)).toBe(true));

test.each([
  ["123456", "12345"],
  ["123456", ""],
  ["", "-"],
  ["1234", "12.34"],
  ["1234", "$12.34"],
  ["10", "1"],
  ["5", "-5"],
  ["007", "7"],
  ["12345678901234567891", "12345678901234567890"],
  ["a b", "ab"],
  ["ab", "abc"],
  ["a\nb", "a\n  b"],
])("%j is not taken by a field that shows %j", (wanted, held) => expect(isText(wanted)(held)).toBe(false));

test("a replacement has to be in the place of the selection", () => {
  expect(["axb", "ab", "abx", "xb"].map(isReplaced("ab", [1, 1], "x"))).toEqual([true, false, false, false]);
});

test("the numbers that a text may stand for", () => {
  expect(["-42 ms", "1,500", "2,5", "May", "1:30"].map(numbersIn)).toEqual([
    [-42],
    [1.5, 1500],
    [2.5],
    [],
    [],
  ]);
});
