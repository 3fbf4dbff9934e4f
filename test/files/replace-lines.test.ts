import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { FileSearch } from "../../src/files/replace/engine.js";
import { inCaseOf } from "../../src/files/replace/letter-case.js";
import { withSourceFile } from "../../src/files/source-file.js";
import { Prefilter } from "../../src/replace/prefilter.js";
import { tempFolder } from "../support/folder.js";
import { requireTools } from "../support/tools.js";

const tempFile = () => path.join(tempFolder({ "a.txt": "" }), "a.txt");
const byLine = (find, replacement, more) => ({
  find,
  replacement,
  regexSeconds: 60,
  ownLineEnds: true,
  byLine: true,
  ...more,
});

function apply(content, search, file = tempFile()) {
  fs.writeFileSync(file, content);
  return withSourceFile(file, {}, (source) => {
    const parts = [];
    new FileSearch(source, search).writeTo((bytes) => parts.push(Buffer.from(bytes)));
    return Buffer.concat(parts).toString();
  });
}

describe("against GNU sed", () => {
  requireTools("sed");
  const sed = (script, input) =>
    execFileSync("sed", ["-E", script], {
      input,
      encoding: "utf8",
      env: { ...process.env, LC_ALL: "C.UTF-8" },
    });

  // sed takes the longest of several possible matches, and JavaScript the first. With one repeated part and no
  // alternatives, those are the same.
  const atom = fc.constantFrom(
    ..."ab=;é. ",
    "[^;]",
    "[^a]",
    "[ab]",
    "\\s",
    "\\S",
    "[[:digit:]]",
    "[[:alpha:]=]",
    "[^[:space:]]",
  );
  const atoms = fc.array(atom, { maxLength: 1 }).map((parts) => parts.join(""));
  const expression = fc
    .tuple(
      fc.constantFrom("", "", "^"),
      atoms,
      atom,
      fc.constantFrom("*", "*", "+", "?", "{2}"),
      atoms,
      fc.constantFrom("", "", "$"),
    )
    .map(
      ([start, before, repeated, count, after, end]) =>
        `${start}${before}(${repeated}${count})${after}${end}`,
    );
  const content = fc.string({ unit: fc.constantFrom(..."aab=;é 1\t\n\n"), maxLength: 40, size: "max" });

  test("--lines writes what sed -E s///g writes, and keeps CRLF", () => {
    const file = tempFile();
    let changed = 0;
    const agrees = fc.property(
      expression,
      fc.constantFrom("", "X", "<$1>", "$&$&"),
      content,
      (find, replacement, drawn) => {
        // After an empty match, sed 4.9 steps on by one byte, and so cuts a character of two bytes in half.
        const text = /[*?]/.test(find) ? drawn.replaceAll("é", "e") : drawn;
        const expected = sed(`s/${find}/${replacement.replace("$1", "\\1").replaceAll("$&", "&")}/g`, text);
        const search = byLine(find, replacement);
        for (const lineEnd of ["\n", "\r\n"]) {
          expect(apply(text.replaceAll("\n", lineEnd), search, file)).toBe(
            expected.replaceAll("\n", lineEnd),
          );
          if (expected !== text) expect(new Prefilter(search).screen([file])).not.toEqual(["no match"]);
        }
        if (expected !== text) changed++;
      },
    );
    fc.assert(agrees, { seed: 25, numRuns: 400 });
    expect(changed).toBeGreaterThan(150);
  });

  test.each("alnum alpha blank cntrl digit graph lower print punct space upper xdigit".split(" "))(
    "[[:%s:]] matches the same characters",
    (name) => {
      const text = `${Array.from({ length: 127 }, (_, code) => String.fromCharCode(code + 1)).join("")}éÉяЯ€\n`;
      expect(apply(text, byLine(`[[:${name}:]]`, "<$&>"))).toBe(sed(`s/[[:${name}:]]/<&>/g`, text));
    },
  );
});

test.each([
  ["a\r\nb\r\n", "\\r$", "", {}, "a\nb\n"],
  ["a\r\n", ".$", "X", { ownLineEnds: false }, "aX\n"],
  ["a\r\nb\r\n", "^[^\\r\\n]*$", "X\nY", {}, "X\r\nY\r\nX\r\nY\r\n"],
  ["a\rb\r", "^.*", "X", {}, "X\rX\r"],
  ["a\u2028b\n", "^.*$", "X", {}, "X\n"],
  ["a\nb\n", "(?<!\\s)b(?!\\s)", "X", {}, "a\nX\n"],
  ["aa\naa\n", "a", "X", { firstOnly: true }, "Xa\naa\n"],
  ["aa\naa\n", "^a", "X", { start: 2 }, "aa\nXa\n"],
  ["Key\n", "(?i)KEY", "X", {}, "X\n"],
])("by line in %j, %s to %j with %j", (before, find, replacement, options, after) => {
  const file = tempFile();
  const search = byLine(find, replacement, options);
  expect(apply(before, search, file)).toBe(after);
  expect(new Prefilter(search).screen([file])).not.toEqual(["no match"]);
});

test("a file of several megabytes is searched in blocks, with the same result", () => {
  const line = `${"x".repeat(97)}1\r\n`;
  const text = line.repeat(35_000);
  expect(apply(text, byLine("\\d*$", "9")) === text.replaceAll("1", "9")).toBe(true);
  const once = apply(text, byLine("1", "9", { firstOnly: true, start: 2_500_000 }));
  expect([once.indexOf("9"), once.lastIndexOf("9"), once.length]).toEqual([
    2_500_097,
    2_500_097,
    text.length,
  ]);
});

test.each([
  ["cart", "basket", { cart: "basket", Cart: "Basket", CART: "BASKET", cARt: "basket" }],
  ["CART", "BASKET", { cart: "basket", Cart: "Basket" }],
  ["Cart", "Basket", { cart: "basket", CART: "BASKET" }],
  ["cart", "shoppingBasket", { cart: "shoppingBasket", Cart: "ShoppingBasket", CART: "SHOPPINGBASKET" }],
  ["userId", "accountKey", { UserId: "AccountKey", userID: "accountKEY", userid: "accountkey" }],
  ["userId", "account_key", { userId: "account_key", UserId: "Account_key" }],
  ["my cart", "our basket", { "My Cart": "Our Basket", "My cart": "Our basket", "my CART": "our BASKET" }],
  ["my_cart", "ourBasket", { my_cart: "ourBasket", My_Cart: "OurBasket" }],
  ["été", "straße", { Été: "Straße", ÉTÉ: "STRASSE" }],
  ["a", "the", { A: "The" }],
  ["42", "MaxSize", { 42: "MaxSize" }],
])("%s to %s keeps the case of each match", (find, replacement, results) => {
  for (const [match, result] of Object.entries(results))
    expect(inCaseOf(match, replacement, find), match).toBe(result);
});

test("keeping the case leaves the groups of a regular expression as they are", () => {
  const search = byLine("(get|set)cart", "$1basket", { ignoreCase: true, preserveCase: true });
  expect(apply("getCart SETCART Getcart", search)).toBe("getBasket SETBASKET Getbasket");
});
