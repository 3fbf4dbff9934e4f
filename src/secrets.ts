// The values of `--secret`. Only their names travel: each process and thread reads its own environment.

import { UserError } from "./errors.js";

const MASK = "***";
const SEAL = /\{\{secret:([\p{L}\p{Nd}_]+)\}\}/gu;
/** A shorter line or encoding of a secret is too likely to be ordinary text. */
const SHORTEST_PART = 6;

/** What this thread hides: one entry for each call of `hideSecrets` that is still in force. */
const hidden = new Set<string[]>();
let pattern: RegExp | undefined;

/** The values by name. Throws if one is missing, as it is in a CI job that may not see secrets. */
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

/** Call it before a text is cut or escaped: a part of a secret is not recognised afterwards. */
export function mask(text: string): string {
  return pattern ? text.replace(pattern, MASK) : text;
}

/** For a text that must be stored or sent and then used again: each secret in it becomes its name. */
export function sealSecrets(text: string, names: readonly string[]): string {
  if (names.length === 0) return text;
  const secrets = names
    .map((name) => [name, process.env[name] ?? ""] as const)
    .filter(([, value]) => value.trim() !== "")
    .sort(([, a], [, b]) => b.length - a.length);
  if (!secrets.some(([, value]) => text.includes(value))) return text;
  // A text may have been sealed before, and a secret may be a word of the seal.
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

/** As it is, and as programs and servers are likely to print it. */
function spellingsOf(secret: string): string[] {
  const value = secret.trim();
  const bytes = Buffer.from(value);
  const parts = [
    ...value.split(/\s*[\r\n]\s*/),
    JSON.stringify(value).slice(1, -1),
    encodeURIComponent(bytes.toString()),
    new URLSearchParams({ "": value }).toString().slice(1),
    // Base64 has three spellings, by how many bytes come first, as in `user:password`.
    ...[0, 1, 2].map((skip) => bytes.toString("base64", skip, bytes.length - ((bytes.length - skip) % 3))),
    bytes.toString("base64"),
  ];
  return [value, ...parts.filter((part) => part.length >= SHORTEST_PART)];
}

function updatePattern(): void {
  const longestFirst = [...new Set([...hidden].flat())].sort((a, b) => b.length - a.length);
  pattern = longestFirst.length > 0 ? new RegExp(longestFirst.map(escapeRegExp).join("|"), "gi") : undefined;
}

function escapeRegExp(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
}
