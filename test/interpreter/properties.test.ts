import fc from "fast-check";
import { expect, test } from "vitest";
import { ValueArray } from "../../src/interpreter/commands/array/value-array.js";
import { commandNames } from "../../src/interpreter/commands/index.js";
import {
  characterCount,
  charactersBefore,
  sliceCharacters,
} from "../../src/interpreter/runtime/values/characters.js";
import { settle } from "../../src/interpreter/runtime/values/decimals.js";
import { compare, toText } from "../../src/interpreter/runtime/values/values.js";
import { checkSource, runScript } from "../../src/library/index.js";

const seeded = { seed: 20_240_607, numRuns: 400 };
const run = (source, options) => runScript("main.mrl", { source, ...options });
const textOf = (...units) => fc.string({ unit: fc.constantFrom(...units), maxLength: 12 });

const fragments = [
  "|",
  "$$A",
  "$$ABC",
  "$",
  "'",
  " ",
  "=",
  "<",
  "1",
  "-",
  "(",
  ")",
  "x",
  "$tos$",
  "é",
  "😀",
  "\\",
  '"',
  "*/",
];

test("any jumble of commands gives diagnostics with real places, never an exception", () => {
  const start = fc.constantFrom(...commandNames(), ":", "$$A=", "'@", "");
  const line = fc.tuple(start, textOf(...fragments)).map((parts) => parts.join(""));
  const property = fc.property(fc.array(line, { minLength: 1, maxLength: 6 }), (lines) => {
    const diagnostics = checkSource(lines.join("\n"));
    expect(diagnostics.filter(({ code }) => code === "internal-error")).toEqual([]);
    for (const { line, excerpt } of diagnostics.filter((each) => each.line > 0)) {
      expect(excerpt.lines[line - excerpt.firstLine]).toBe(lines[line - 1]);
    }
  });
  fc.assert(property, { ...seeded, numRuns: 2000 });
});

test("any text survives being written with constants, assigned, passed and compared", async () => {
  const escapes = {
    $: "$dollar$",
    "|": "$pipe$",
    "'": "$sq$",
    " ": "$sp$",
    "\n": "$lf$",
    "\r": "$cr$",
    "\0": "$nul$",
  };
  const property = fc.asyncProperty(textOf(...fragments, "\n", "\r", "\0", "0", ".", "`"), async (text) => {
    const written = text.replace(/[$|' \n\r\0]/g, (found) => escapes[found]);
    const source = `$$A=${written}\nARR.Set|1|0|$$A\nARR.Get|1|0|$$B\nTST.Equal|$$B|$$GIVEN\nTST.True|$$GIVEN=${written}\nLEN.$$B|$$N\nPRT.$$N`;
    const result = await run(source, { var: { GIVEN: text } });
    expect(result).toMatchObject({ status: "passed", output: [String([...text].length)] });
  });
  await fc.assert(property, seeded);
});

test("expressions with as few brackets as possible agree with exact arithmetic", async () => {
  const operations = { "+": [1, (a, b) => a + b], "-": [1, (a, b) => a - b], "*": [2, (a, b) => a * b] };
  Object.assign(operations, { "\\": [2, (a, b) => a / b], MOD: [2, (a, b) => a % b] });
  const leaf = fc
    .integer({ min: -20, max: 20 })
    .map((n) => ({ text: String(n), level: 3, value: () => BigInt(n) }));
  const combine = ([left, sign, right]) => {
    const [level, apply] = operations[sign];
    const side = (node, least) => (node.level < least ? `(${node.text})` : node.text);
    const text = `${side(left, level)} ${sign} ${side(right, level + 1)}`;
    return { text, level, value: () => apply(left.value(), right.value()) };
  };
  const tree = (depth) =>
    depth === 0
      ? leaf
      : fc.oneof(
          leaf,
          fc
            .tuple(tree(depth - 1), fc.constantFrom(...Object.keys(operations)), tree(depth - 1))
            .map(combine),
        );
  const property = fc.asyncProperty(tree(3), async ({ text, value }) => {
    const { output, failure } = await run(`CAL.$$R=${text}\nPRT.$$R`);
    if (failure) expect(value, failure.message).toThrow("Division by zero");
    else expect(output).toEqual([String(value())]);
  });
  await fc.assert(property, seeded);
});

test("nested blocks run as a tree walker would run them", async () => {
  const { block } = fc.letrec((tie) => ({
    block: fc.array(tie("statement"), { maxLength: 3 }),
    statement: fc.oneof(
      { maxDepth: 4 },
      fc.record({ print: fc.nat(99) }),
      fc.record({ holds: fc.boolean(), yes: tie("block"), no: tie("block") }),
      fc.record({ times: fc.nat(3), leaveAt: fc.nat(4), body: tie("block") }),
    ),
  }));
  const write = (nodes, depth) =>
    nodes.flatMap((node) => {
      if ("print" in node) return [`PRT.${node.print}`];
      if ("holds" in node)
        return [`IVV.1=${+node.holds}`, ...write(node.yes, depth), "ELS.", ...write(node.no, depth), "EIF."];
      const leave = [`IVV.$$I${depth}=${node.leaveAt}`, "EXF.", "EIF."];
      return [`FOR.$$I${depth}|1|${node.times}`, ...write(node.body, depth + 1), ...leave, "NEX."];
    });
  const walk = (nodes) =>
    nodes.flatMap((node) => {
      if ("print" in node) return [String(node.print)];
      if ("holds" in node) return walk(node.holds ? node.yes : node.no);
      return Array(Math.min(node.times, node.leaveAt || 9))
        .fill(walk(node.body))
        .flat();
    });
  // The padding moves the blocks across the border between two pieces of generated code.
  const property = fc.asyncProperty(block, fc.integer({ min: 230, max: 256 }), async (nodes, padding) => {
    const { output, status } = await run("VIC.$$P\n".repeat(padding) + write(nodes, 0).join("\n"));
    expect({ status, output }).toEqual({ status: "passed", output: walk(nodes) });
  });
  await fc.assert(property, { ...seeded, numRuns: 150 });
});

test("long decimal numbers compare exactly", () => {
  const near = fc.bigInt({ min: -(10n ** 30n), max: 10n ** 30n });
  const property = fc.property(
    near,
    fc.bigInt({ min: -2n, max: 2n }),
    fc.nat(25),
    (a, difference, places) => {
      const decimal = (n) => {
        const digits = String(n < 0n ? -n : n).padStart(places + 1, "0");
        return `${n < 0n ? "-" : ""}${digits.slice(0, digits.length - places)}.${digits.slice(digits.length - places)}`;
      };
      expect(Math.sign(compare(decimal(a + difference), decimal(a))) + 0).toBe(Math.sign(Number(difference)));
    },
  );
  fc.assert(property, seeded);
});

test("a result is exactly the number that its text shows, in at most 15 digits unless whole", () => {
  const property = fc.property(
    fc.integer(),
    fc.integer({ min: 1 }),
    fc.integer({ min: -30, max: 30 }),
    (a, b, power) => {
      const exact = (a / b) * 10 ** power;
      const text = toText(settle(exact));
      expect(text).toMatch(/^-?\d+(\.\d+)?$/);
      expect(Number(text)).toBe(settle(exact));
      expect(Math.abs(settle(exact) - exact)).toBeLessThanOrEqual(Math.abs(exact) * 1e-14);
      if (text.includes(".")) expect(text.replace(/^[-0.]+|\./g, "").length).toBeLessThanOrEqual(15);
    },
  );
  fc.assert(property, { ...seeded, numRuns: 3000 });
});

test("characters are counted and sliced as code points", () => {
  const property = fc.property(
    textOf("a", "€", "😀"),
    fc.constantFrom(1, 400),
    fc.nat(15),
    fc.nat(15),
    (unit, times, from, count) => {
      const text = unit.repeat(times);
      const points = [...text];
      expect(characterCount(text)).toBe(points.length);
      expect(sliceCharacters(text, from, from + count)).toBe(points.slice(from, from + count).join(""));
      expect(charactersBefore(text, points.slice(0, from).join("").length)).toBe(
        Math.min(from, points.length),
      );
    },
  );
  fc.assert(property, seeded);
});

test("a parsed text of any length reads like its split", () => {
  const delimiters = fc.constantFrom(",", ",,", "a,", "😀");
  const property = fc.property(
    textOf("a", ",", "😀"),
    fc.constantFrom(1, 9000),
    delimiters,
    (unit, times, delimiter) => {
      const text = unit.repeat(times);
      const expected = text === "" ? [] : text.split(delimiter);
      const array = new ValueArray();
      array.parse(text, delimiter);
      const read = Array.from({ length: array.length + 2 }, (_, index) => array.get(index - 1));
      expect(read.join("|")).toBe(["", ...expected, ""].join("|"));
      expect(array.elements.join("|")).toBe(expected.join("|"));
    },
  );
  fc.assert(property, { ...seeded, numRuns: 100 });
});
