import { expect, test } from "vitest";
import { combined } from "../../src/native/win32/watching/dead-keys.js";

test.each([
  ["´", "e", "é"],
  ["´", "é", "é"],
  ['"', "U", "Ü"],
  ["^", " ", "^"],
  ["^", "^", "^"],
  ["^", "1", "^1"],
  ["^", "^1", "^1"],
  ["", "ü", "ü"],
  ["", " ", " "],
])("on Windows the dead key %j and then %j type %j", (deadKey, text, typed) => {
  expect(combined(deadKey, text)).toBe(typed);
});
