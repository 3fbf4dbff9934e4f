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
