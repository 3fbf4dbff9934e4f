// The letters of STW., SCW. and their relatives, and the parameter that each one takes.

import { quote, ScriptError } from "../../../script-error.js";
import { type Address, type Param, param } from "../../command.js";

export interface Search {
  className?: string;
  pattern?: string;
  pid?: number | undefined;
  controlId?: number;
  nth?: number;
  seconds?: number;
  label?: Address;
  isProbe: boolean;
}

const LETTERS: ReadonlyMap<string, { field: keyof Search; param: Param }> = new Map([
  ["c", { field: "className", param: param.text("class") }],
  ["t", { field: "pattern", param: param.text("text") }],
  ["p", { field: "pid", param: param.number("process id") }],
  ["i", { field: "controlId", param: param.number("control id") }],
  ["n", { field: "nth", param: param.number("n") }],
  ["w", { field: "seconds", param: param.number("seconds") }],
  ["g", { field: "label", param: param.label("label") }],
]);

const lettersOf = (written: string): string[] => [...written.trim().toLowerCase()];

export function searchParams(kind: "window" | "control", [written = ""]: readonly string[]): Param[] {
  const letters = lettersOf(written);
  for (const [index, letter] of letters.entries()) {
    if (letter !== "x" && !LETTERS.has(letter)) {
      throw new ScriptError(`unknown letter ${quote(letter)}; the letters are c, t, p, i, n, w, g and X`);
    }
    if (letters.indexOf(letter) < index) throw new ScriptError(`the letter ${letter} is given twice`);
  }
  if (kind === "window" && letters.includes("i")) {
    throw new ScriptError("a top window has no control id; locate it with STW., then use SCW.i");
  }
  if (!letters.some((letter) => "ctpin".includes(letter))) {
    throw new ScriptError("say what to look for with at least one of the letters c, t, p, i and n");
  }
  return [param.literal("letters"), ...letters.flatMap((letter) => LETTERS.get(letter)?.param ?? [])];
}

/** The parameters of TST.NoWindow and TST.NoControl: those of a search, and then an optional message. */
export function absenceParams(kind: "window" | "control", written: readonly string[]): Param[] {
  const letter = lettersOf(written[0] ?? "").find((letter) => "gx".includes(letter));
  if (letter) throw new ScriptError(`the letter ${letter} means nothing in a check; use c, t, p, i, n and w`);
  return [...searchParams(kind, written), param.optional(param.message)];
}

export function messageAfter(written: string, values: readonly unknown[]): string | undefined {
  return values[lettersOf(written).length] as string | undefined;
}

export function parseSearch(written: string, values: readonly unknown[]): Search {
  const letters = lettersOf(written);
  const fields = letters.flatMap((letter) => LETTERS.get(letter)?.field ?? []);
  const search: Search = {
    ...Object.fromEntries(fields.map((field, index) => [field, values[index]])),
    isProbe: letters.includes("x"),
  };
  const { nth = 1, seconds = 0, pid = 1, pattern } = search;
  if (!Number.isInteger(nth) || nth < 1) throw new ScriptError(`matches count from 1, so n cannot be ${nth}`);
  if (seconds < 0) throw new ScriptError(`cannot wait for ${seconds} seconds`);
  if (pid < 1) throw new ScriptError(`${pid} is no process id; #pid# is set once EXE. has started a program`);
  // An empty variable would otherwise locate whatever window happens to be in front.
  if (pattern === "")
    throw new ScriptError("the text to look for is empty; write * for any, {&EXACT:} for none");
  return search;
}
