import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { commandNames, FAMILIES } from "../../src/interpreter/commands/index.js";
import { referenceMarkdown } from "../../src/interpreter/commands/reference.js";
import { checkSource } from "../../src/library/index.js";
import { PROJECT } from "../support/cli.js";
import { useExampleServer } from "../support/http-server.js";
import { runSource } from "../support/script.js";

const server = useExampleServer();
const givenTo = ({ source }) => (source.includes("HTP.") ? { var: server } : {});
const commands = FAMILIES.flatMap((family) => family.commands).map((command) => [command.names[0], command]);

test.each(commands)("the example of %s uses it and has no warnings", (_, { names, example }) => {
  expect(names.some((name) => example.source.includes(name))).toBe(true);
  expect(checkSource(example.source, givenTo(example))).toEqual([]);
});

// The desktop tests run the others.
test.each(commands.filter(([, { desktop }]) => !desktop))(
  "the example of %s runs as shown",
  async (_, { example }) => {
    const given = Object.entries(example.files ?? {});
    const files = Object.fromEntries(given.map(([name, text]) => [name, Buffer.from(text, "base64")]));
    const { status, output, failure } = await runSource(example.source, { files, ...givenTo(example) });
    expect({ status, output: output.join("\n") }, failure?.message).toEqual({
      status: example.status ?? "passed",
      output: example.output,
    });
  },
);

test("no two commands share a name", () => {
  expect(new Set(commandNames().map((name) => name.toLowerCase())).size).toBe(commandNames().length);
});

test("docs/commands.md is what `npm run docs` writes", () => {
  expect(fs.readFileSync(path.join(PROJECT, "docs/commands.md"), "utf8")).toBe(`${referenceMarkdown()}\n`);
});
