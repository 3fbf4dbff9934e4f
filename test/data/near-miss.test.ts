import { expect, test } from "vitest";
import { nearMiss } from "../../src/text/near-miss.js";

test.each([
  ["Mock", "mock"],
  ["unit_price", "unitPrice"],
  ["totl", "total"],
  ["ouput", "output"],
  ["naem", "name"],
  ["Error", "e:Error"],
  ["Reserved", "Reserved qty"],
  ["timeout", "timeoutMs"],
])("%s is a near miss of %s", (wanted, present) => {
  expect(nearMiss(wanted, ["other", present])).toBe(present);
});

test.each([
  ["id", "ip"],
  ["id", "valid"],
  ["line1", "line2"],
  ["address", "address2"],
  ["minimum", "maximum"],
  ["port", "report"],
  ["user_name", "name"],
  ["", "a"],
])("%j is no near miss of %s", (wanted, present) => {
  expect(nearMiss(wanted, [present])).toBeUndefined();
});

test("another case is preferred to another letter, and that to more words", () => {
  expect(nearMiss("total", ["total net", "totals", "Total"])).toBe("Total");
  expect(nearMiss("total", ["total net", "totals"])).toBe("totals");
});
