import { execFileSync } from "node:child_process";
import { expect } from "vitest";
import { runSource } from "../support/script.js";

/** What a script prints, joined by ` / `. It must pass without a warning. */
export async function printed(source, options?) {
  const { status, output, failure, diagnostics } = await runSource(source, options);
  expect({ status, diagnostics }, failure?.message).toEqual({ status: "passed", diagnostics: [] });
  return output.join(" / ");
}

/** The message of a script that must end with an error. */
export async function refusal(source, options?) {
  const { status, failure } = await runSource(source, options);
  expect(status).toBe("error");
  return failure.message;
}

/** The lines and codes of the warnings of a script that passes. */
export async function warningsOf(source, options?) {
  const { status, failure, diagnostics } = await runSource(source, options);
  expect(status, failure?.message).toBe("passed");
  return diagnostics.map(({ line, code }) => `${line} ${code}`);
}

/** A whole number below `limit` at each call, and `pick`, which chooses among values. The same for the same seed. */
export function seededRandom(seed) {
  let state = seed;
  const below = (limit) => {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0;
    return Math.floor((state / 2 ** 32) * limit);
  };
  const several = (least, most, make) =>
    Array.from({ length: least + below(most - least + 1) }, (_, index) => make(index));
  return { below, several, pick: (...values) => values[below(values.length)] };
}

/** What a Python program prints as JSON, given `input` as JSON in its variable `cases`. */
export function askPython(program, input) {
  const source = `import json, sys\ncases = json.load(sys.stdin)\n${program}`;
  return JSON.parse(
    execFileSync("python3", ["-X", "utf8", "-c", source], { input: JSON.stringify(input), encoding: "utf8" }),
  );
}
