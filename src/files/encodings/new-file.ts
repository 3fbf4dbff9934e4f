import { codecFor, EncodingError } from "./codecs.js";
import { encodingDeclaredBy } from "./declared-encoding.js";
import { encodeText, UTF8 } from "./encoding.js";

/** Encodes UTF-16 and UTF-32 with a BOM, by which other programs know them, and the rest without. */
function encodeAs(text: string, name: string): Buffer {
  return encodeText(text, { name, bom: codecFor(name).unitBytes > 1 });
}

/** The bytes of a file that starts with `text`: as `named`, or else as its XML declaration says, or else UTF-8. */
export function encodeNewFile(text: string, named?: string): Buffer {
  const declared = named ? undefined : encodingDeclaredBy(text);
  if (!declared || declared === UTF8.name) return encodeAs(text, named ?? UTF8.name);
  try {
    return encodeAs(text, declared);
  } catch (error) {
    if (!(error instanceof EncodingError)) throw error;
    const advice = "declare UTF-8, or overrule the declaration with FIL.Encoding";
    throw new EncodingError(`its XML declaration sets the encoding, and ${error.message}; ${advice}`);
  }
}
