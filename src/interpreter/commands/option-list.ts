// Parses a parameter that holds options, such as `Key=id;Ignore=updated`.

import { suggest } from "../../text/suggest.js";
import { quote, ScriptError } from "../script-error.js";

/** For each option's name, the function that turns its value into settings. */
export type OptionParsers<Options> = Record<string, (value: string) => Partial<Options>>;

/** Names may be written in any case. An unknown or repeated one is an error. */
export function parseOptionList<Options>(written: string, parsers: OptionParsers<Options>): Partial<Options> {
  const names = Object.keys(parsers);
  const options: Partial<Options> = {};
  const given = new Set<string>();
  // In `Delimiter=;` the semicolon is the value, but not in `Ignore=;Text=yes`.
  for (const [setting, key = "", value] of written.matchAll(/([^;=]+)(?:=(;(?=\s*(?:;|$))|[^;]*))?/g)) {
    if (setting.trim() === "") continue;
    const name = names.find((each) => each.toLowerCase() === key.trim().toLowerCase());
    if (name === undefined || value === undefined) {
      const known = names.map((each) => `${each}=`).join(", ");
      const hint = name ? "" : suggest(key.trim(), names);
      throw new ScriptError(`${quote(setting)} is no option: write ${known}, joined by ";"${hint}`);
    }
    if (given.has(name)) throw new ScriptError(`${name}= is given twice`);
    given.add(name);
    Object.assign(options, parsers[name]?.(value));
  }
  return options;
}

/** The choice that an option's value names. `otherwise` ends the error's list of what the option takes. */
export function choose<T>(option: string, written: string, choices: Record<string, T>, otherwise = ""): T {
  const name = written.trim().toLowerCase();
  if (Object.hasOwn(choices, name)) return choices[name] as T;
  throw new ScriptError(
    `${option}= takes ${Object.keys(choices).join(", ")}${otherwise}, not ${quote(written)}`,
  );
}

export const yesOrNo = (option: string, written: string): boolean =>
  choose(option, written, { yes: true, no: false });
