import { expect, test } from "vitest";
import { replaceInFiles } from "../../src/library/index.js";
import { readText, tempFolder } from "../support/folder.js";

async function replace(content, find, replacement, options) {
  const cwd = tempFolder({ "a.txt": content });
  const { warnings } = await replaceInFiles({
    cwd,
    paths: ["."],
    regex: true,
    find,
    replacement,
    ...options,
  });
  return { text: readText(cwd, "a.txt"), warnings };
}

const CROSSES = /^a match took in a line end in a\.txt.*add --lines/;
const TWICE = /^an empty match followed a full one in a\.txt.*add --lines/;

test.each([
  ["key=[^;]*", "key=X", "key=1\nport=2\nuser=3\n", "key=X", CROSSES],
  ["key\\s*=\\s*.*", "key=X", "key =\nport = 2\n", "key=X\n", CROSSES],
  ["(key\\s*=\\s*).*", "$1X", "key =\nport = 2\n", "key =\nX\n", CROSSES],
  ["key=[^\\n]*", "key=X", "key=1\r\n", "key=X\n", /took the CR of a CRLF/],
  ["(.*)", '"$1",', "ant\n", '"ant","",\n', TWICE],
  ["[0-9]*$", "9", "build 12\n", "build 99\n", TWICE],
  ["(dog)", "\\U$1", "a dog", "a \\Udog", /^\\U in the replacement .*--preserve-case/],
  ["\\<cat\\>", "dog", "cat <cat>", "cat dog", /write \\b, or add --word/],
  ["[:digit:]", "X", "1 d", "1 X", /write \[\[:digit:\]\]/],
  ["a", "[&]", "a", "[&]", /^& in .* write \$&/],
  ["a", "\\0", "a", "\\0", /write \$&/],
  ["a", "x\\/y", "a", "x\\/y", /for \/ alone/],
  ["a", "\\x41", "a", "\\x41", /^\\x41 .*the character itself/],
  ["(?<it>a)", "$it", "a", "$it", /write \$<it>/],
])(
  "%s to %s keeps its meaning, and says what to write and how to undo",
  async (find, replacement, before, text, advice) => {
    const result = await replace(before, find, replacement);
    expect(result).toEqual({ text, warnings: [expect.stringMatching(advice)] });
    expect(result.warnings[0]).toContain("`mrl undo 1`");
  },
);

test.each([
  ["a\\nb", "X", "a\nb", "X"],
  ["<[\\s\\S]*>", "X", "<\n>", "X"],
  ["(?s)<.*>", "X", "<\n>", "X"],
  ["(\\s+)a", "$1b", "x\n a", "x\n b"],
  ["[0-9]*$", "", "build 12\n", "build \n"],
  ["^", "# ", "a\n\nb\n", "# a\n# \n# b\n"],
  ["a", "x && y &amp; z & $$&", "a", "x && y &amp; z & $&"],
  ["(?i)KEY[[:digit:]_]+", "X", "key1_2 d", "X d"],
])("%s to %j does what it says, without a warning", async (find, replacement, before, text) => {
  expect(await replace(before, find, replacement)).toEqual({ text, warnings: [] });
});

test.each([
  ["key=[^;]*", "key=X", "key=1\nport=2\nuser=3\n", "key=X\nport=2\nuser=3\n"],
  ["key\\s*=\\s*.*", "key=X", "key =\nport = 2\n", "key=X\nport = 2\n"],
  ["(.*)", '"$1",', "ant\n", '"ant",\n'],
  ["[0-9]*$", "9", "build 12\n", "build 9\n"],
])("with --lines, %s to %s does what sed does", async (find, replacement, before, text) => {
  expect(await replace(before, find, replacement, { lines: true })).toEqual({ text, warnings: [] });
});

test("--lines needs --regex, and warns of a line end that it can never see", async () => {
  await expect(replace("a", "a", "b", { regex: false, lines: true })).rejects.toThrow(
    "--lines needs --regex",
  );
  const { warnings } = await replace("a\nb", "a\\nb", "", { lines: true });
  expect(warnings).toEqual([expect.stringContaining("leave out --lines")]);
});

test("--preserve-case matches in any case", async () => {
  const { text } = await replace("cart addCart CART_ID", "cart", "basket", {
    regex: false,
    preserveCase: true,
  });
  expect(text).toBe("basket addBasket BASKET_ID");
});

test.each([
  ["[[:digits:]]", "there is no class [:digits:]"],
  ["a(?i)b", "a flag such as (?i) must stand at its start"],
])("%s is refused", (find, message) => expect(replace("a", find, "")).rejects.toThrow(message));
