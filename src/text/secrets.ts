// Masks the values of `--secret`, and those that a script calls secret while it runs. Of `--secret` only the names
// travel: each process and thread reads its own environment.

import { UserError } from "./errors.js";
import { escapeRegExp, type Spelling, spellingsOf } from "./secret-spellings.js";

const MASK = "***";
const SEAL = /\{\{secret:([\p{L}\p{Nd}_]+)\}\}/gu;
const KEPT_PATTERNS = 4000;

/** What this thread hides: one entry for each call of `hideSecrets` that is still in force. */
const hidden = new Set<Spelling[]>();
let pattern: RegExp | undefined;
/** The values of `hideValue`, with how many calls for each are still in force. */
const hiddenValues = new Map<string, number>();
/** These values come and go with each script, so each has a pattern of its own, made when it is first needed. */
const patternsByValue = new Map<string, RegExp>();

/**
 * The secrets' values by name. Throws if one is missing, as happens in a CI build that may not see secrets.
 */
export function readSecrets(names: readonly string[]): Record<string, string> {
  const missing = names.filter((name) => !process.env[name]?.trim());
  if (missing.length === 0) return Object.fromEntries(names.map((name) => [name, process.env[name] ?? ""]));
  const [what, verb] = missing.length === 1 ? ["variable", "is"] : ["variables", "are"];
  throw new UserError(`--secret: the environment ${what} ${missing.join(", ")} ${verb} not set, or empty`);
}

/** Makes `mask` hide these secrets on this thread, until the function that it returns is called. */
export function hideSecrets(names: readonly string[]): () => void {
  const spellings = Object.values(readSecrets(names)).flatMap(spellingsOf);
  hidden.add(spellings);
  updatePattern();
  return () => {
    hidden.delete(spellings);
    updatePattern();
  };
}

/** Like `hideSecrets`, for a value that a script has obtained. */
export function hideValue(value: string): () => void {
  hiddenValues.set(value, (hiddenValues.get(value) ?? 0) + 1);
  return () => {
    const left = (hiddenValues.get(value) ?? 0) - 1;
    if (left > 0) hiddenValues.set(value, left);
    else hiddenValues.delete(value);
  };
}

/**
 * Replaces each secret with `***`. Call it before a text is cut or escaped: a part of a secret is not
 * recognised.
 */
export function mask(text: string): string {
  if (hiddenValues.size > 0) return maskWith(text, []);
  return pattern ? text.replace(pattern, MASK) : text;
}

/** Like `mask`, and hides these values too. Secrets that overlap become one mask, so that no part of either shows. */
export function maskWith(text: string, values: Iterable<string>): string {
  if (text === "") return text;
  const patterns = [...hiddenValues.keys(), ...values]
    .filter((value) => value.trim() !== "")
    .map(patternOfValue);
  const matches = [...patterns, ...(pattern ? [pattern] : [])]
    .flatMap((each) => (text.search(each) === -1 ? [] : [...text.matchAll(each)]))
    .sort((a, b) => a.index - b.index);
  let masked = "";
  let done = 0;
  for (const { index, 0: found } of matches) {
    if (index >= done) masked += text.slice(done, index) + MASK;
    done = Math.max(done, index + found.length);
  }
  return masked + text.slice(done);
}

function patternOfValue(value: string): RegExp {
  if (patternsByValue.size > KEPT_PATTERNS) patternsByValue.clear();
  const known = patternsByValue.get(value) ?? patternOf(spellingsOf(value));
  patternsByValue.set(value, known);
  return known;
}

/**
 * Replaces each secret with a seal, `{{secret:NAME}}`, for a text that is stored or sent and then used again.
 */
export function sealSecrets(text: string, names: readonly string[]): string {
  if (names.length === 0) return text;
  const secrets = names
    .map((name) => [name, process.env[name] ?? ""] as const)
    .filter(([, value]) => value.trim() !== "")
    .sort(([, a], [, b]) => b.length - a.length);
  if (!secrets.some(([, value]) => text.includes(value))) return text;
  // Existing seals are matched too, and kept: a secret such as "secret" would otherwise be found inside them.
  const sealOrSecret = new RegExp(
    [SEAL.source, ...secrets.map(([, value]) => escapeRegExp(value))].join("|"),
    "gu",
  );
  return text.replace(sealOrSecret, (found) => {
    const [name] = secrets.find(([, value]) => value === found) ?? [];
    return name === undefined ? found : `{{secret:${name}}}`;
  });
}

export function unsealSecrets(text: string, names: readonly string[]): string {
  if (names.length === 0) return text;
  return text.replace(SEAL, (seal, name: string) =>
    names.includes(name) ? (process.env[name] ?? seal) : seal,
  );
}

function updatePattern(): void {
  const spellings = [...hidden].flat();
  pattern = spellings.length > 0 ? patternOf(spellings) : undefined;
}

function patternOf(spellings: Spelling[]): RegExp {
  const longestFirst = spellings.toSorted((a, b) => b.length - a.length);
  return new RegExp([...new Set(longestFirst.map(({ source }) => source))].join("|"), "gi");
}
