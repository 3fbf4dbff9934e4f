// The MAP. commands and FOR.Keys. named-maps.ts holds an attempt's maps, and adds numbers exactly.

import { quote, ScriptError } from "../../script-error.js";
import { type Command, command, param } from "../command.js";
import { optionalCount, optionalDefault, optionalResult, whatIsThere } from "../lookup.js";
import { warnOfLostAmount } from "./lost-amounts.js";
import { addToEntry, mapOf, setEntry, warnOfNearKey } from "./named-maps.js";
import { noteLookUp } from "./near-keys.js";

const map = param.text("map");
const mapToFill = param.text("map", "mapToFill");
const key = param.text("key");
const FILL = "MAP.Set|ports|web|80\nMAP.Set|ports|mail|25";

export const mapCommands: Command[] = [
  command({
    names: ["MAP.Set"],
    origin: "extension",
    summary: "Sets the value of a key in a map.",
    details:
      "A map has a name, in which letter case does not matter. Keys are exact texts: `7` is not `007`.",
    example: { source: `${FILL}\nMAP.Get|ports|web|$$PORT\nPRT.$$PORT`, output: "80" },
    params: [mapToFill, key, param.value("value")],
    run(machine, name, wanted, value) {
      if (!setEntry(machine, mapOf(machine, name), wanted, value)) warnOfLostAmount(machine, wanted, value);
    },
  }),
  command({
    names: ["MAP.Get"],
    origin: "extension",
    summary: "Gives the value of a key. A missing key is an error, unless there is a default.",
    example: { source: `${FILL}\nMAP.Get|ports|ftp|$$PORT|none\nPRT.$$PORT`, output: "none" },
    answers: "fails if missing",
    params: [map, key, optionalResult, optionalDefault],
    run(machine, name, wanted, result, fallback) {
      const entries = mapOf(machine, name);
      const entry = entries.get(wanted);
      if (fallback !== undefined) noteLookUp(machine, entries, entry !== undefined);
      if (!entry && fallback !== undefined) warnOfNearKey(machine, entries, wanted);
      const value = entry?.value ?? fallback;
      if (value !== undefined) return machine.set(result, value);
      const there = whatIsThere(wanted, entries.keys(), entries.size);
      throw new ScriptError(`there is no key ${quote(wanted)} in the map ${quote(name)}: ${there}`);
    },
  }),
  command({
    names: ["MAP.Has"],
    origin: "extension",
    summary: "Gives 1 if a map has a key, and otherwise 0.",
    example: { source: `${FILL}\nMAP.Has|ports|mail|$$HAS\nPRT.$$HAS`, output: "1" },
    answers: "always",
    params: [map, key, param.optional(param.output("RESULT", "flagResult"))],
    run(machine, name, wanted, result) {
      const entries = mapOf(machine, name);
      const hasKey = entries.has(wanted);
      noteLookUp(machine, entries, hasKey);
      if (!hasKey) warnOfNearKey(machine, entries, wanted);
      machine.set(result, hasKey ? 1 : 0);
    },
  }),
  command({
    names: ["MAP.Add"],
    origin: "extension",
    summary: "Adds a number to the value of a key, which starts at 0. The sum is exact, however long it is.",
    details: "Empty text is not a number here.",
    example: {
      source: "MAP.Add|sums|tea|0.1\nMAP.Add|sums|tea|0.2\nMAP.Get|sums|tea|$$SUM\nPRT.$$SUM",
      output: "0.3",
    },
    params: [mapToFill, key, param.value("number")],
    run: (machine, name, wanted, amount) => addToEntry(machine, mapOf(machine, name), wanted, amount),
  }),
  command({
    names: ["MAP.Count"],
    origin: "extension",
    summary: "Counts the keys of a map.",
    example: { source: `${FILL}\nMAP.Count|ports|$$NUM\nPRT.$$NUM`, output: "2" },
    answers: "always",
    params: [map, optionalCount],
    run: (machine, name, result) => machine.set(result, mapOf(machine, name).size),
  }),
  command({
    names: ["MAP.Delete"],
    origin: "extension",
    summary: "Removes a key, if it is there.",
    example: { source: `${FILL}\nMAP.Delete|ports|web\nMAP.Count|ports\nPRT.$tos$`, output: "1" },
    params: [map, key],
    run: (machine, name, wanted) => void mapOf(machine, name).delete(wanted),
  }),
  command({
    names: ["MAP.Clr"],
    origin: "extension",
    summary: "Empties a map.",
    example: { source: `${FILL}\nMAP.Clr|ports\nMAP.Count|ports\nPRT.$tos$`, output: "0" },
    params: [mapToFill],
    run: (machine, name) => mapOf(machine, name).clear(),
  }),
  command({
    names: ["FOR.Keys"],
    origin: "extension",
    summary: "Opens a loop over the keys of a map, in the order in which they were first set.",
    details: "A key that is added or removed inside the loop gets no round.",
    example: { source: `${FILL}\nFOR.Keys|ports|$$KEY\n  PRT.$$KEY\nNEX.`, output: "web\nmail" },
    block: "for",
    params: [map, param.output("KEY")],
    run(machine, name, slot) {
      const entries = mapOf(machine, name);
      const keys = [...entries.keys()];
      let index = 0;
      machine.allocated(keys.length * 8);
      machine.openLoop({
        next() {
          while (index < keys.length && !entries.has(keys[index] as string)) index++;
          if (index === keys.length) return false;
          machine.set(slot, keys[index++] as string);
          return true;
        },
      });
    },
  }),
];
