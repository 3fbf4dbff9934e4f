import { formatCount } from "../../src/text/format.js";
import { printable } from "../../src/text/printable.js";

export type Attributes = Record<string, string | number>;

const toEntity = (character: string): string => `&#${character.charCodeAt(0)};`;
export const escapeText = (value: string): string => printable(value).replace(/[&<>]/g, toEntity);
const escapeAttribute = (value: string): string => escapeText(value).replace(/["\t\n]/g, toEntity);

export function tag(name: string, attributes: Attributes): string {
  const pairs = Object.entries(attributes).map(
    ([key, value]) => ` ${key}="${escapeAttribute(String(value))}"`,
  );
  return `<${name}${pairs.join("")}>`;
}

export const element = (name: string, attributes: Attributes, xml = ""): string =>
  `${tag(name, attributes)}${xml}</${name}>`;

/** The most characters, up to all of `length`, for which `part` takes at most `bytes` once it is escaped. */
function fitting(
  length: number,
  bytes: number,
  part: (length: number) => string,
  escaped = escapeText,
): string {
  for (let kept = Math.min(length, Math.floor(bytes)); kept > 0; ) {
    const size = Buffer.byteLength(escaped(part(kept)));
    if (size <= bytes) return part(kept);
    kept = Math.min(kept - 1, Math.floor((kept * bytes) / size));
  }
  return "";
}

// Half of a surrogate pair must not stay behind at a cut.
const headOf = (text: string) => (length: number) => text.slice(0, length).replace(/[\ud800-\udbff]$/, "");
const tailOf = (text: string) => (length: number) => text.slice(-length).replace(/^[\udc00-\udfff]/, "");

/** A text, escaped. If that takes more than `bytes`, its middle gives way to a short remark. */
export function textWithin(text: string, bytes: number): string {
  const whole = text.length <= bytes ? escapeText(text) : undefined;
  if (whole !== undefined && Buffer.byteLength(whole) <= bytes) return whole;
  const [head, tail] = [headOf, tailOf].map((end) => fitting(text.length >> 1, bytes / 2, end(text))) as [
    string,
    string,
  ];
  const leftOut = formatCount(text.length - head.length - tail.length);
  return escapeText(`${head}\n[... ${leftOut} characters left out ...]\n${tail}`);
}

/** A text, not escaped yet, cut so that as an attribute it takes at most `bytes` and an ellipsis. */
export function attributeWithin(text: string, bytes: number): string {
  if (text.length <= bytes && Buffer.byteLength(escapeAttribute(text)) <= bytes) return text;
  return `${fitting(text.length, bytes, headOf(text), escapeAttribute)}…`;
}
