import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { FAMILIES, findCommand } from "../../src/interpreter/commands/index.js";
import { SYNONYMS } from "../../src/interpreter/commands/unknown-command.js";
import { PROJECT } from "../support/cli.js";
import { readText } from "../support/folder.js";

/** The code of the analysis and the runtime, without comments. */
const SOURCES = ["analysis", "runtime"].flatMap((folder) => {
  const top = path.join(PROJECT, "src/interpreter", folder);
  return fs
    .readdirSync(top, { recursive: true })
    .filter((name) => name.endsWith(".ts"))
    .map((name) => [`${folder}/${name}`, readText(top, name).replace(/^ *(\/\/|\/?\*).*/gm, "")]);
});

/** A text that is a command's name and nothing else, a name in a regular expression, or a test of a name. */
const NAME_AS_CODE = /["`][A-Z]{3}\.\w*["`]|\b[A-Z]{3}\)?\\\.|(names\[0\]|nameOf\(\w+\))( [!=]==|\.\w+\()/g;

test.each([
  'name === "SUB.Cal"',
  'name.startsWith("TST.")',
  String.raw`/^(PRC|EXE)\./.test(name)`,
  "command.names[0] === wanted",
])("%s counts as knowing a command by its name", (code) => {
  expect(code.match(NAME_AS_CODE)).not.toBeNull();
});

test("the analysis and the runtime know commands by their traits, and never by name", () => {
  const found = SOURCES.flatMap(([file, code]) =>
    (code.match(NAME_AS_CODE) ?? []).map((each) => `${file}: ${each}`),
  );
  expect(found).toEqual([]);
});

test("the commands that their messages and the synonyms name exist", () => {
  const named = SOURCES.flatMap(
    ([, code]) => code.match(/(?<=[ `"])[A-Z]{3}\.([A-Z][a-z]\w*|(?![a-zA-Z]))/g) ?? [],
  );
  expect(named.length).toBeGreaterThan(30);
  expect([...named, ...Object.keys(SYNONYMS)].filter((name) => !findCommand(name))).toEqual([]);
});

test("the traits that refine a check stand only on checks", () => {
  const refined = FAMILIES.flatMap(({ commands }) => commands).filter(
    (each) => each.denies || each.alwaysFails,
  );
  expect(refined.map(({ check }) => check)).toEqual([true, true, true, true]);
});
