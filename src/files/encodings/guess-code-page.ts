// Which code page a text is in, once it is known not to be Unicode. A text that reads as a Western language is
// Windows-1252. For any other, jschardet ranks the code pages in which the bytes are valid.
// rival-pages.ts adds the single-byte pages that a few words are enough to suspect.
import { isAscii } from "node:buffer";
import { lazyRequire } from "../../lazy-require.js";
import { codecFor } from "./codecs.js";
import { hasStrayBytes } from "./multi-byte-codecs.js";
import { rivalPages } from "./rival-pages.js";

const jschardet = lazyRequire<typeof import("jschardet")>("jschardet");

const WESTERN = "windows-1252";
const SAMPLE_LENGTH = 8192;
/** How many times likelier than another a code page must be, to rule that one out. */
const CLEAR_LEAD = 2.5;
/** With fewer two-byte characters than this, a sample is too small to rule out any code page. */
const TELLING_CHARACTERS = 4;
/** Below this, jschardet has recognised no language at all. */
const LEAST_CONFIDENCE = 0.02;

/** Our name for each multi-byte code page, by jschardet's name. */
const MULTI_BYTE = new Map([
  ["cp932", "shift_jis"],
  ["gb18030", "gb18030"],
  ["big5", "big5"],
  ["cp949", "euc-kr"],
  ["euc-jp", "euc-jp"],
]);
const SINGLE_BYTE = [WESTERN, "koi8-r", ...[1250, 1251, 1253, 1255, 1256].map((page) => `windows-${page}`)];

export interface CodePageGuess {
  name: string;
  alternatives?: string[];
  /** Present if the alternatives rest on the spelling of a few words only. */
  isOnlySuspected?: true;
}

/** The first lines that are not ASCII, with a character for each byte. */
function sampleLines(chunks: Iterable<Buffer>): string[] {
  const lines: string[] = [];
  let length = 0;
  let open = "";
  const add = (line: string): void => {
    const first = line.search(/[\x80-\xff]/);
    if (first < 0 || length >= SAMPLE_LENGTH) return;
    let part = line.slice(Math.max(0, first - 40));
    // Cutting a long line may split a character. One broken character does not matter in a sample of this
    // size.
    if (part.length > SAMPLE_LENGTH)
      part = part.slice(0, SAMPLE_LENGTH).replace(/(?<=[ -/])[^ -/]{1,200}$/, "");
    lines.push(part);
    length += part.length;
  };
  for (const chunk of chunks) {
    if (isAscii(chunk) && !/[\x80-\xff]/.test(open)) {
      open = "";
      continue;
    }
    const parts = (open + chunk.toString("latin1")).split(/[\r\n]/);
    open = parts.pop() as string;
    for (const line of parts) add(line);
    if (open.length > 2 * SAMPLE_LENGTH) {
      add(open);
      open = "";
    }
    if (length >= SAMPLE_LENGTH) break;
  }
  add(open);
  return lines;
}

// Classes of Windows-1252 bytes. They leave out what Western texts hardly use, such as ƒ, † and Ž.
const SMALL = "\\x9c\\xdf-\\xf6\\xf8-\\xff";
const CAPITAL = "\\xc0-\\xd6\\xd8-\\xde";
const LETTER = `A-Za-z${SMALL}${CAPITAL}`;
const PUNCTUATION = "\\x84\\x85\\x91-\\x94\\x96\\x97\\xa0\\xa1\\xab\\xad\\xb4\\xb7\\xbb\\xbf";
const SIGN =
  "\\x80\\x82\\x89\\x95\\x99\\xa2\\xa3\\xa5\\xa7\\xa9\\xaa\\xae\\xb0-\\xb3\\xb5\\xb9\\xba\\xbc-\\xbe\\xd7\\xf7";
const NOT_WESTERN = new RegExp(
  [
    `[^\\0-\\x7f${LETTER}${PUNCTUATION}${SIGN}]`,
    "[\\x80-\\xff]{4}",
    // A capital inside a word of small letters.
    `[${SMALL}][${CAPITAL}]|[${CAPITAL}]{2}[a-z]|[a-z][${CAPITAL}]{2}`,
    // A word without a plain letter, apart from the likes of "à", "öö" and "þú".
    `(?<![${LETTER}])(?:[${CAPITAL}][${SMALL}${CAPITAL}]|[${SMALL}]{3})(?![${LETTER}])`,
    `[${SIGN}][${SMALL}${CAPITAL}]|[${SMALL}${CAPITAL}][${SIGN}](?<![\\x99\\xae])|[${SIGN}]{2}`,
    `(?<![A-Za-z])[${SMALL}${CAPITAL}][${PUNCTUATION}](?<!\\xa0)(?![a-z])`,
    `(?<!\\xa0)[${PUNCTUATION}](?<!\\xa0)[${SMALL}${CAPITAL}](?![${LETTER} ])`,
    // Sequences that look like the two bytes of an East Asian character.
    `(?<![A-Za-z0-9 ${SMALL}])[\\x80-\\x84\\x86-\\x9f\\xa1-\\xde][@[-\`{-~]|[\\x82\\x89\\x95\\xa5][@-~]`,
    `(?<![A-Za-z0-9])(?![\\xa9\\xb0\\xb5])[${SIGN}][@-~]|[\\xa1\\xbf][A-Za-z](?![${LETTER} ])`,
    "[\\xa1-\\xbf]{2}",
  ].join("|"),
);

const toBytes = (lines: string[]): Buffer => Buffer.from(`${lines.join("\n")}\n`, "latin1");

/** The lines that are valid in a code page, if that is nearly all of the text. */
function validLines(lines: string[], name: string): string[] | undefined {
  const { decode } = codecFor(name);
  const texts = lines.map((line) => decode(Buffer.from(line, "latin1"), new Map()));
  const all = texts.join("");
  const strays = all.match(/[\udc80-\udcff]/gu)?.length ?? 0;
  const beyondAscii = all.match(/[^\0-\x7f]/g)?.length ?? 0;
  // Shift JIS reads any Western sign as a half-width kana.
  const isOnlyKana = !/[^\0-\x7f\uff61-\uff9f]|[\uff61-\uff9f]{3}/.test(all);
  return isOnlyKana || strays * 20 > beyondAscii
    ? undefined
    : lines.filter((_, index) => !hasStrayBytes(texts[index] ?? ""));
}

/** Ranks the code pages by jschardet, the likeliest first. Those that it rules out are left out. */
function rank(lines: string[], multiByte: string[]): { name: string; confidence: number }[] {
  const detectEncodings = [...MULTI_BYTE].filter(([, ours]) => multiByte.includes(ours)).map(([its]) => its);
  return jschardet()
    .detectAll(toBytes(lines), { minimumThreshold: 0, detectEncodings: [...detectEncodings, ...SINGLE_BYTE] })
    .map(({ encoding, confidence }) => {
      const name = encoding?.toLowerCase() ?? WESTERN;
      return { name: MULTI_BYTE.get(name) ?? name, confidence };
    });
}

/**
 * Guesses from as many chunks as it needs. It chooses only Windows-1252 or an East Asian code page; another
 * that fits is named among the alternatives.
 */
export function guessCodePage(chunks: Iterable<Buffer>): CodePageGuess {
  const lines = sampleLines(chunks);
  const guess = guessByFrequencies(lines);
  const mayBeWestern = guess.name === WESTERN || guess.alternatives?.includes(WESTERN);
  // Two letters of cp866 are nearly always a valid East Asian character too.
  const rivals = rivalPages(toBytes(lines)).filter((page) => mayBeWestern || page === "cp866");
  if (rivals.length === 0) return guess;
  if (!guess.alternatives) return { name: guess.name, alternatives: rivals, isOnlySuspected: true };
  return { name: guess.name, alternatives: [...new Set([...rivals, ...guess.alternatives])] };
}

function guessByFrequencies(lines: string[]): CodePageGuess {
  const sample = lines.join("\n");
  if (!NOT_WESTERN.test(sample)) return { name: WESTERN };

  const readable = new Map([...MULTI_BYTE.values()].map((name) => [name, validLines(lines, name)]));
  const valid = [...readable.keys()].filter((name) => readable.get(name));
  // One damaged line would make jschardet rule the right code page out.
  const sound = lines.filter((line) => valid.every((name) => readable.get(name)?.includes(line)));
  const ranked = rank(valid.length > 0 && sound.length > 0 ? sound : lines, valid);
  const [best = { name: WESTERN, confidence: 0 }] = ranked;
  const confidenceOf = (name: string): number => ranked.find((one) => one.name === name)?.confidence ?? 0;
  const characters = sample.match(/[\x80-\xff][@-\xff]?/g)?.length ?? 0;
  const isTelling = characters >= TELLING_CHARACTERS && best.confidence >= LEAST_CONFIDENCE;
  const isClose = (name: string): boolean => confidenceOf(name) * CLEAR_LEAD > best.confidence;
  const isPossible = (name: string): boolean => !isTelling || isClose(name);

  const isMultiByte = valid.includes(best.name);
  const name = isMultiByte ? best.name : WESTERN;
  const others = valid.filter(isPossible);
  if (isMultiByte && (characters < TELLING_CHARACTERS || isClose(WESTERN))) others.push(WESTERN);
  if (isMultiByte) others.push(...SINGLE_BYTE.filter((page) => isTelling && isPossible(page)));
  else if (!isPossible(WESTERN)) others.push(best.name);
  // Most programs that write GBK cannot read the four-byte characters that GB18030 adds.
  const narrowed = (page: string): string =>
    page === "gb18030" && !/[\x81-\xfe]\d[\x81-\xfe]\d/.test(sample) ? "gbk" : page;
  const alternatives = [...new Set(others)].filter((other) => other !== name).map(narrowed);
  return alternatives.length > 0 ? { name: narrowed(name), alternatives } : { name: narrowed(name) };
}
