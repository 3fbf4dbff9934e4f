import { marked } from "marked";
import { expect, test } from "vitest";
import { mrl, PROJECT } from "../support/cli.js";
import { readText, tempFolder, writeFiles } from "../support/folder.js";

test("the tutorial's commands print what it shows", async () => {
  const cwd = tempFolder();
  const exitCodes = [];
  let printed = "";
  const blocks = marked.lexer(readText(PROJECT, "docs/tutorial.md")).filter(({ type }) => type === "code");
  for (const { lang, text } of blocks) {
    const [kind, file] = lang.split(" ");
    if (file) writeFiles(cwd, { [file]: `${text}\n` });
    else if (kind === "text") expect(printed).toContain(text);
    else {
      for (const line of text.split("\n")) {
        const { code, stdout } = await mrl(cwd, line.replace(" --open", "").split(" ").slice(1));
        exitCodes.push(code);
        printed = stdout;
      }
    }
  }
  expect(exitCodes).toEqual([0, 0, 1, 0, 0, 1, 0]);
});
