// Tells a text in another single-byte code page from a Western one. Nearly any bytes are letters in Windows-1252,
// but those of Polish or Turkish then stand where no Western language has them: `Błąd` reads as `B³¹d`, and
// `başarısız` as `baþarýsýz`. Detectors that count pairs of letters need far more text than a short log has.

import { codecFor } from "./codecs.js";

const VOWEL = "aeiouyáéíóúý";
const CONSONANT = "b-df-hj-np-tv-xz";

/** Words that no Western language has, as Windows-1252 shows them in small letters. */
const ODD_WORD = new RegExp(
  [
    // Signs and unused bytes where a letter belongs.
    "[\\x81\\x8d\\x8f\\x90\\x9d]",
    "\\p{L}[³¹¾¼¿£¥¯¡¢¤‚ƒ†‡ˆ‰‹›•™]+\\p{L}",
    "[a-z][”„º][a-z]{2}|^[ºª][a-z]",
    "^[³£¯¾¼]\\p{Ll}{2}|\\p{L}(?<!m|ft|in)[³¾¿]$|[jdgsrcn]¹$",
    "œ(?![uidlnsct])|^œ[nl]|œ[ct](?!u)|[ay]œ|ÿ\\p{L}",
    // Icelandic þ starts a word or a part of one, ð never does, and ý is in the first syllable.
    `^ð|þ(?![${VOWEL}æörvj])|.þ[ei]|.[eiu]þa|[${VOWEL}öü][${CONSONANT}ðþç]+ý|ý[ðþy]|^[b-dg-hkmpr-tz]ý$`,
    "ið[eþ]|eð(?:iva|aj|en[aio])|[aou]ðen|[aeiy]ð[kt]|eði[lþ]",
    // French and Italian put a consonant between è and the next vowel, and ì, ò and ù at the end.
    `è[${VOWEL}ìëøù]|^è(?!re|ve|me|che|x|p)\\p{L}|èk|èn[aiíéáýoj]|èr[tp]|èj|[aeioáí]è$`,
    "ì\\p{L}|[bmpvn]ì$|ù\\p{L}|[^oiçgrnts]ù$|^dnù|ò[ku]",
    // Danish ø is a vowel.
    "ø[íiáìaou]|[aeiouáíéù]ø|[pt]øe[dsbnvkhtcjpl]|[ðþëû].*ø$|[ij]ø$(?<!mi?l?jø|sjø)",
    // Portuguese has õe, ão and ãe, and ç stands before a, o or u.
    `[aeiouáéíóöü][${CONSONANT}]+õ(?!e)|õ$|ã[${CONSONANT}þº](?<!s$)|^.{3,}[^hmlçstrd]ã$|ç[tjknrsðlm]`,
    // In French, ê, â, î and û have a consonant after them, and do not end a word.
    "iê(?![nm])|ê(?:d[zn]|[pk]\\p{L}*y|c[iz]|z)|têp|[jkzw]ê$|[âî]$|[âîû][jšðþ]|[âî].*[âîû]|[^dor]û$|îb[au]|û[kvsz]",
    `[${CONSONANT}]ï|[${CONSONANT}](?<!g)ît$`,
    // Spanish ñ has a vowel after it, and Danish æ a consonant before it.
    `ñ(?![${VOWEL}])|[aiouyêœ¹]æ|óæ`,
    // Lithuanian ą and į.
    "[ðþëû].*à|^á[vrksdj][aeiyr][dšðsklu]|ëj[aiou]|[ðþû].*ë|ë.*[ðþû]|^þ(?:ym|in[uo])|[a-z]{3}þ",
    // A word without any ASCII letter comes from another alphabet.
    "^[^a-z]{4,}$",
  ].join("|"),
  "u",
);

/** The letters beyond ASCII of the languages that a code page is used for. The likelier page comes first. */
const ALPHABETS: Record<string, string[]> = {
  "windows-1250": ["ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "áéíóöőúüű", "čćđšž", "ăâîşţ"],
  "windows-1254": ["âçğıİîöşûü"],
  "windows-1257": ["ąčęėįšųūž", "āčēģīķļņšūž"],
  cp866: ["абвгдеёжзийклмнопрстуфхцчшщъыьэюяєїў"],
  cp850: ["äöüßé", "àâçéèêëîïôùû", "áéíñóúü", "áàâãçéêíóôõú", "åäöæøé"],
  cp852: ["ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áéíóöőúüű"],
};
/** What any of these texts may hold besides letters. */
const PUNCTUATION = /[\u00a0«»„“”‚‘’–—…•·°§©®€№×]/g;
/** The share of the words that must be odd as Western ones, and of the letters that must fit the other language. */
const ODD_SHARE = 0.2;
const FITTING_SHARE = 0.97;

/** The code pages whose letters fit a text better than those of Windows-1252, the best first. */
export function rivalPages(bytes: Buffer): string[] {
  const western = codecFor("windows-1252").decode(bytes);
  const words = new Set(western.toLowerCase().match(/[a-z]*[^\0-\x7f][a-z\x80-\uffff]*/g));
  const odd = [...words].filter((word) => word.split(PUNCTUATION_AROUND).some((part) => ODD_WORD.test(part)));
  if (odd.length === 0 || odd.length < words.size * ODD_SHARE) return [];
  return Object.entries(ALPHABETS)
    .map(([page, alphabets]) => ({ page, fit: fitOf(codecFor(page).decode(bytes), western, alphabets) }))
    .filter(({ fit }) => fit >= FITTING_SHARE)
    .sort((a, b) => b.fit - a.fit)
    .map(({ page }) => page);
}

/** Quotes and dashes at the ends of a word, and apostrophes and spaces within it. */
const PUNCTUATION_AROUND = /^[«»„“”‚‘’–—…•¿¡]+|[«»„“”‚‘’–—…•™®]+$|[’\u00a0–—]/;

function fitOf(text: string, western: string, alphabets: string[]): number {
  const letters = text.replace(PUNCTUATION, "").match(/[^\0-\x7f]/g) ?? [];
  const isWord = (word: string): boolean =>
    /[^\0-\x7f]/.test(word) && !/\p{Ll}\p{Lu}|\p{Lu}{2}\p{Ll}/u.test(word);
  const hasWord = text.match(/\p{L}{3,}/gu)?.some(isWord);
  if (text === western || !hasWord) return 0;
  // Cyrillic words have no Latin letters.
  const mixed = text.match(/[a-z]\p{Script=Cyrillic}|\p{Script=Cyrillic}[a-z]/giu)?.length ?? 0;
  const counts = alphabets.map(
    (alphabet) => letters.filter((letter) => (alphabet + alphabet.toUpperCase()).includes(letter)).length,
  );
  return (Math.max(...counts) - mixed) / letters.length;
}
