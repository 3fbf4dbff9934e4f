import type { Machine } from "../../../runtime/machine.js";
import { toNumber, toText } from "../../../runtime/values/values.js";
import { quote, ScriptError } from "../../../script-error.js";
import { type Command, command, type Param, param, type Slot } from "../../command.js";
import { desktopStep } from "../step.js";
import { OPEN_COMBO_BOX } from "./examples.js";

const { optional } = param;
const result = optional(param.output("RESULT"));

interface Mode {
  params: readonly Param[];
  run(machine: Machine, ...args: unknown[]): Promise<void>;
}

function findMode(part: "number" | "text"): Mode {
  return {
    params: [optional(param.pattern), optional(param.number("match")), result],
    run: (machine, pattern?: string, nth: number = 1, slot?: Slot) =>
      desktopStep(machine, async ({ findItem }, state) => {
        machine.set(slot, (await findItem(state, pattern ?? toText(machine.stack.pop()), nth))[part]);
      }),
  };
}

const MODES: Readonly<Record<string, Mode>> = {
  c: {
    params: [result],
    run: (machine, slot?: Slot) =>
      desktopStep(machine, async ({ countItems }, state) => machine.set(slot, await countItems(state))),
  },
  s: {
    params: [result, result],
    run: (machine, textSlot?: Slot, numberSlot?: Slot) =>
      desktopStep(machine, async ({ selectedItem }, state) => {
        const { text, number } = await selectedItem(state);
        machine.set(textSlot, text);
        machine.set(numberSlot, number);
      }),
  },
  t: {
    params: [optional(param.number("index")), result],
    run: (machine, number?: number, slot?: Slot) =>
      desktopStep(machine, async ({ itemText }, state) => {
        machine.set(slot, await itemText(state, number ?? toNumber(machine.stack.pop())));
      }),
  },
  n: findMode("number"),
  f: findMode("text"),
  a: {
    params: [optional(param.delimiter), result],
    run: (machine, delimiter: string = "\r\n", slot?: Slot) =>
      desktopStep(machine, async ({ joinItems }, state) =>
        machine.set(slot, await joinItems(state, delimiter)),
      ),
  },
};

function modeOf(written = ""): Mode {
  const letter = written.trim().toLowerCase() || "s";
  if (Object.hasOwn(MODES, letter)) return MODES[letter] as Mode;
  throw new ScriptError(`unknown mode ${quote(written)}; the modes of GCI. are c, s, t, n, f and a`);
}

const modeParams: [Param<string | undefined>, ...Param[]] = [
  optional(param.offering(param.literal("mode"), Object.keys(MODES))),
];

export const comboCommands: Command[] = [
  command({
    names: ["GCI.", "GCN."],
    origin: "manual",
    desktop: true,
    summary: "Reads the items of the located combo box.",
    details: [
      "Items count from 1. A result without a variable is pushed, and a missing index or pattern is popped.",
      "",
      "- `GCI.c[|$$COUNT]`: the number of items.",
      "- `GCI.[s][|$$TEXT][|$$INDEX]`: the selected item's text, then its index; empty and 0 if there is none.",
      "- `GCI.t[|index][|$$TEXT]`: the text of an item; empty if there is no such item.",
      "- `GCI.n[|pattern][|k][|$$INDEX]`: the index of the k-th item that matches a search pattern, or 0.",
      "- `GCI.f[|pattern][|k][|$$TEXT]`: the text of that item, or empty.",
      '- `GCI.a[|delimiter][|$$TEXT]`: all items, joined by CRLF unless told. `","` also quotes the ends.',
    ].join("\n"),
    syntax: "GCI.[c, s, t, n, f or a][|P2][|P3][|P4]",
    example: {
      source: `${OPEN_COMBO_BOX}GCI.a|","|$$ALL\nGCI.n|right|1|$$NUM\nPRT.$$ALL: $$NUM`,
      output: '"Left","Middle","Right": 3',
    },
    params: modeParams,
    paramsFor([mode, input]) {
      const { params } = modeOf(mode);
      // A pattern that is left empty is a missing one, and so comes from the stack.
      const isPopped = input === "" && params[0]?.name === "pattern";
      return [
        ...modeParams,
        ...(isPopped ? params.with(0, optional({ ...param.pattern, kind: "literal" })) : params),
      ];
    },
    run: (machine, mode, ...values) => modeOf(mode).run(machine, ...values),
  }),
];
