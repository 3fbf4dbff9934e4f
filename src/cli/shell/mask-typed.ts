import { constantOf } from "../../interpreter/syntax/template.js";
import { mask } from "../../text/secrets.js";

/** Masks the secrets in lines of a script, also those that are spelled with constants such as `$pipe$`. */
export function maskTyped(lines: string): string {
  return mask(lines).replace(/.+/g, (line) => {
    const meant = line.replace(/\$[a-z]+\$/gi, (name) => constantOf(name) ?? name);
    return mask(meant) === meant ? line : mask(meant);
  });
}
