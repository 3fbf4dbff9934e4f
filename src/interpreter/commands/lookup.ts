// Helpers that the commands which look something up in data share.

import { formatCount } from "../../text/format.js";
import { suggest } from "../../text/suggest.js";
import { quote, ScriptError } from "../script-error.js";
import { param, type Usage } from "./command.js";

const SHOWN_NAMES = 12;

export const optionalResult = param.optional(param.output("RESULT"));
export const optionalDefault = param.optional(param.text("default", "default"));
export const optionalCount = param.optional(param.output("RESULT", "countResult"));
export const optionalTime = param.optional(param.output("RESULT", "timeResult"));

/** For a `lint`: what `parse` would refuse during the run is an error before it. */
export function checkConstant(use: Usage, index: number, parse: (text: string) => unknown): void {
  const text = use.constant(index);
  try {
    if (text !== undefined) parse(text);
  } catch (error) {
    if (!(error instanceof ScriptError)) throw error;
    use.error(error.message, index);
  }
}

/** For a message about a missing name: `there are "a", "b"; did you mean b?`. */
export function whatIsThere(wanted: string, names: Iterable<string>, count: number): string {
  if (count === 0) return "there are none";
  const some: string[] = [];
  for (const name of names) if (some.push(name) === 1000) break;
  const more = count > SHOWN_NAMES ? ` and ${formatCount(count - SHOWN_NAMES)} more` : "";
  const listed = some.slice(0, SHOWN_NAMES).map(quote).join(", ");
  return `there ${count === 1 ? "is" : "are"} ${listed}${more}${suggest(
    wanted,
    some.filter((name) => name.length < 100),
  )}`;
}

/** Keeps what was made of the last few texts, as a loop asks about the same ones again and again. */
export class RecentResults<Result> {
  private readonly recent: { text: string; result: Result }[] = [];

  constructor(
    private readonly capacity: number,
    private readonly make: (text: string) => Result,
  ) {}

  of(text: string): Result {
    const { recent } = this;
    const index = recent.findLastIndex((known) => known.text === text);
    const [known = { text, result: this.make(text) }] = index === -1 ? [] : recent.splice(index, 1);
    // The caller's own string is kept, so that the next comparison with it is one of identity and instant.
    known.text = text;
    if (recent.push(known) > this.capacity) recent.shift();
    return known.result;
  }
}
