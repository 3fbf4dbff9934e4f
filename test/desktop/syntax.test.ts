import { describe, expect, test } from "vitest";
import { compile } from "../../src/interpreter/analysis/compile.js";
import {
  parseHandle,
  parseQuadrants,
  parseRect,
} from "../../src/interpreter/commands/desktop/declarations/coordinates.js";
import { parseSearch } from "../../src/interpreter/commands/desktop/declarations/search-syntax.js";
import { bestMatch, matcherFor } from "../../src/interpreter/commands/desktop/search/search-pattern.js";

test.each([
  ["york", "New York", true],
  ["n*k", "New York", true],
  ["k*n", "New York", false],
  ["aa*aa", "aaa", false],
  ["a?b", "a🚀b", true],
  ["a?b", "a\nb", true],
  ["a?b", "ab", false],
  ["ÜBER", "darüber", true],
  ["a.c", "abc", false],
  ["(1+1) [x] \\d ^$ {2} -", "(1+1) [x] \\d ^$ {2} -", true],
  ["{&EXACT:a*}", "a*", true],
  ["{&EXACT:a*}", "ab", false],
  ["{&exact:New}", "new", false],
  ["{&EXACT:}", "", true],
  [`${"a*".repeat(200)}b`, "a".repeat(5000), false],
])("pattern %#: %s", (pattern, text, matches) => {
  expect(matcherFor(pattern)(text)).toBe(matches);
});

test.each([
  ["Save", ["Save As…", "Save"], 1],
  ["save as", ["Save As Template", "Save As..."], 1],
  ["a", ["A", "a"], 1],
  ["sav*s", ["Save", "Save As"], 1],
  ["Quit", ["Save"], -1],
])("the best item for %s in %j", (pattern, texts, index) => {
  expect(bestMatch(texts, pattern)).toBe(index);
});

test.each([
  ["WIN.Get|ticked", /unknown property "ticked"; write one of checked, /],
  ["TST.Control|colour|red", /unknown property "colour"/],
  ["TST.NoControl|Xt|a", /the letter x means nothing in a check/],
  ["TST.NoWindow|w|1", /say what to look for/],
  ["WIN.Show|huge", /unknown state "huge"/],
  ["STW.cz|a|b", /unknown letter "z"/],
  ["STW.tt|a|b", /letter t is given twice/],
  ["STW.i|7", /no control id.*SCW\.i/],
  ["STW.w|5", /say what to look for/],
  ["STW.", /say what to look for/],
  ["STW.ct|a", /takes 3 parameters, not 2/],
  ["SCW.tg|a|nowhere", /unknown label "nowhere"/],
  ["SCW.n|first", /"first" is not a number/],
  ["GCI.x", /unknown mode "x"/],
  ["GCI.c|count", /a variable such as/],
  ["GCI.c|$$A|$$B", /not 3/],
  ["CAP.Source=screen", /unknown source "screen".*screen-coords/],
  ["CAP.Sorce=desktop", /takes Source=, Target= and Frame=/],
  ["CAP.Target=file;Target=var|a", /target is given twice/],
  ["CAP.Source=desktop;Target=file", /takes 2 parameters, not 1/],
  ["CAP.Source=desktop|shot.bmp", /not 2/],
  ["CAP.Target=file|{A1}", /takes 3 parameters, not 2/],
  ["CAP.Source=sc;Target=var|0,0,1,1|picture", /a variable such as/],
])("%s is refused before the script runs", (line, message) => {
  const { errors } = compile("/script.mrl", { variables: {}, folders: {} }, `PRT.first\n${line}`);
  expect(errors).toMatchObject([{ line: 2, message: expect.stringMatching(message) }]);
});

describe("values", () => {
  const window = { left: -10, top: 20, right: 92, bottom: 60 };

  test.each([
    ["{A1}", [-10, 20, 15, 30]],
    ["{d1, d4}", [66, 20, 92, 60]],
    ["{C3,B2}", [15, 30, 66, 50]],
    ["{A1,D4}", [-10, 20, 92, 60]],
  ])("quadrants %s", (text, rect) => {
    expect(Object.values(parseQuadrants(text, window))).toEqual(rect);
  });

  test.each([
    [() => parseQuadrants("{E1}", window), /A1 to D4/],
    [() => parseRect("1,2,3"), /left,top,right,bottom, not "1,2,3"/],
    [() => parseRect("1,2,3,$$UNSET"), /whole numbers/],
    [() => parseHandle(""), /no window handle/],
    [() => parseHandle("4294967297"), /no window handle/],
    [() => parseSearch("t", [""]), /is empty/],
    [() => parseSearch("p", [0]), /#pid# is set once EXE\./],
    [() => parseSearch("n", [0]), /count from 1/],
  ])("bad value %#", (parse, message) => {
    expect(parse).toThrow(message);
  });
});
