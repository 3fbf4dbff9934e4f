// Translates the named classes of sed and grep, such as `[[:digit:]]`, which JavaScript lacks.
import { UserError } from "../../text/errors.js";

/** As in a UTF-8 locale, letters are those of every alphabet, and digits only 0 to 9. */
const MEMBERS: Record<string, string> = {
  alnum: "\\p{L}\\p{M}0-9",
  alpha: "\\p{L}\\p{M}",
  blank: "\\t\\p{Zs}",
  cntrl: "\\p{Cc}",
  digit: "0-9",
  graph: "\\p{L}\\p{M}\\p{N}\\p{P}\\p{S}",
  lower: "\\p{Ll}",
  print: "\\p{L}\\p{M}\\p{N}\\p{P}\\p{S}\\p{Zs}",
  punct: "\\p{P}\\p{S}",
  space: "\\s",
  upper: "\\p{Lu}",
  xdigit: "0-9A-Fa-f",
};

function membersOf(name: string): string {
  if (Object.hasOwn(MEMBERS, name)) return MEMBERS[name] as string;
  throw new UserError(`there is no class [:${name}:]; there are ${Object.keys(MEMBERS).join(", ")}`);
}

/**
 * Translates the named classes. A name counts only inside a class: a bare `[:digit:]` is a class of five
 * characters.
 */
export function withPosixClasses(source: string): string {
  return source.replace(/\\.|\[((?:\[:[a-z]+:\]|\\.|[^\]\\])*)\]/gs, (whole, members?: string) => {
    if (members === undefined) return whole;
    return `[${members.replace(/\\.|\[:([a-z]+):\]/gs, (part, name?: string) => (name ? membersOf(name) : part))}]`;
  });
}
