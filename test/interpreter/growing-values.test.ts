import fc from "fast-check";
import { expect, test } from "vitest";
import { ValueArray } from "../../src/interpreter/commands/array/value-array.js";
import { attempt } from "./attempt.js";

test("long texts that are joined, cut and measured agree with lists of characters", async () => {
  const piece = fc.tuple(
    fc.constantFrom("a", "я ", "😀b", " ", "\ud83d", "\ude00"),
    fc.constantFrom(1, 3, 700, 1500),
  );
  const name = fc.constantFrom("A", "B");
  const number = fc.oneof(fc.nat(5), fc.nat(6000));
  const step = fc.tuple(
    fc.constantFrom("append", "prepend", "join", "mid", "trim", "find"),
    name,
    name,
    piece,
    number,
    number,
  );
  await fc.assert(
    fc.asyncProperty(fc.array(step, { minLength: 8, maxLength: 25 }), async (steps) => {
      const model = { A: "", B: "" };
      const [source, output] = [["$$A=", "$$B="], []];
      const variables = {};
      for (const [index, [kind, to, from, [unit, times], start, count]] of steps.entries()) {
        const [text, old] = [unit.repeat(times), model[from]];
        variables[`P${index}`] = text;
        const [statement, value] = {
          append: [`$$${to}=$$${from}$$P${index}`, old + text],
          prepend: [`$$${to}=$$P${index}$$${from}`, text + old],
          join: [`$$${to}=$$A$$B`, model.A + model.B],
          mid: [
            `STR.Mid|$$${from}|${start + 1}|${count}|$$${to}`,
            [...old].slice(start, start + count).join(""),
          ],
          trim: [`STR.Trim|$$${from}|$$${to}`, old.trim()],
          find: [`STR.Find|$$${from}|b|$$${to}`, String(old.includes("b") ? [...old].indexOf("b") + 1 : 0)],
        }[kind];
        model[to] = value;
        source.push(statement, `LEN.$$${to}|$$N`, `PRT.$$N $$${to}`);
        output.push(`${[...value].length} ${value}`);
      }
      expect((await attempt(source.join("\n"), { variables })).output).toEqual(output);
    }),
    { seed: 5, numRuns: 150 },
  );
});

test("ARR.Find's index agrees with a search through all elements", () => {
  const value = fc.oneof(fc.nat(30), fc.nat(30).map(String), fc.constantFrom("", "x".repeat(2000)));
  const step = fc.tuple(
    fc.constantFrom("set", "set", "find", "find", "find", "resize"),
    fc.integer({ min: 0, max: 60 }),
    value,
  );
  fc.assert(
    fc.property(fc.array(step, { minLength: 100, maxLength: 200 }), (steps) => {
      let model = Array.from({ length: 40 }, (_, index) => String(index % 9));
      const array = new ValueArray([...model]);
      for (const [kind, number, wanted] of steps) {
        if (kind === "find") expect(array.find(String(wanted), () => {})).toBe(model.indexOf(String(wanted)));
        else if (kind === "resize") {
          array.resize(number);
          model = Array.from({ length: number }, (_, index) => model[index] ?? "");
        } else if (number < model.length) {
          array.set(number, wanted);
          model[number] = String(wanted);
        }
      }
    }),
    { seed: 6, numRuns: 100 },
  );
});

test("looking for duplicates reads each element only a few times", () => {
  const array = new ValueArray();
  let work = 0;
  for (let index = 0; index < 20_000; index++) {
    array.find(`id${index}`, (amount) => (work += amount));
    array.resize(index + 1);
    array.set(index, `id${index}`);
  }
  expect(work).toBeLessThan(20_000);
});

test("parsing again and again agrees with split", () => {
  const array = new ValueArray();
  const text = fc.string({ unit: fc.constantFrom("a", ";", ";;", "😀"), maxLength: 200, size: "max" });
  fc.assert(
    fc.property(text, fc.constantFrom(";", ";;", "😀"), (source, delimiter) => {
      array.parse(source, delimiter);
      const parts = source === "" ? [] : source.split(delimiter);
      expect([...array.entries()].map(([, part]) => part)).toEqual(parts);
    }),
    { seed: 7, numRuns: 300 },
  );
});
