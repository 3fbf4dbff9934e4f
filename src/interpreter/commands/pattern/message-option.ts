import { quote, ScriptError } from "../../script-error.js";

/** The parameter after a pattern. Anything but `Message=` is most likely the rest of a pattern with a `|`. */
export function parseMessageOption(written: string): string | undefined {
  const message = /^\s*Message\s*=(.*)$/is.exec(written)?.[1];
  if (message !== undefined || written.trim() === "") return message;
  throw new ScriptError(`${quote(written)} is no option: write Message=, or $pipe$ for a | in the pattern`);
}
