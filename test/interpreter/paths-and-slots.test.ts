import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { runScript } from "../../src/library/index.js";
import { tempFolder } from "../support/folder.js";
import { needsUnix } from "../support/platform.js";
import { runSource } from "../support/script.js";

test.each([
  ["sub\\a.txt", 1],
  ["sub/a.txt", 1],
  ["?PATH\\sub\\a.txt", 1],
  ["?exepath", 2],
  ["?data\\a.txt", 1],
  ["?desktop\\a.txt", 1],
  ["?ws\\", 2],
  ["?temp", 2],
  ["link", 1],
  ["broken", 0],
  ["loop", 0],
  ["sub/*.txt", 0],
  ["sub/a.txt/b", 0],
  ["Q:\\sub\\a.txt", 0],
  ["$$EMPTY", 0],
  ["a$nul$b", 0],
])("IFI. and NFI. push the kind of %s, and the other tests push nothing", async (target, kind) => {
  needsUnix("symbolic links");
  const blocks = ["IFI", "NFI", "IEF", "NEF", "IDI", "NDI"].map(
    (name) => `${name}.${target}\nPRT.${name}\nEIF.`,
  );
  const cwd = tempFolder({ "in/main.mrl": `$$EMPTY=\n${blocks.join("\n")}\nSTS.DUMP`, "in/sub/a.txt": "" });
  for (const [name, to] of Object.entries({ link: "sub/a.txt", broken: "gone", loop: "loop" })) {
    fs.symlinkSync(to, path.join(cwd, "in", name));
  }
  const { output } = await runScript("in/main.mrl", { cwd, folder: { DATA: "in/sub", desktop: "in\\sub" } });
  const taken = [
    ["NFI", "NEF", "NDI"],
    ["IFI", "IEF", "NDI"],
    ["NFI", "NEF", "IDI"],
  ][kind];
  expect(output).toEqual([...taken, `[STS 1] ${kind}`, `[STS 2] ${kind}`]);
});

test
  .runIf(process.platform !== "win32")
  .each(["TXT.Load|C:\\a.txt", "LOF.C:\\a.txt|$$I", "VAF.$$F=C:\\a\nTXT.Load|$$F"])(
  "%j says why a drive letter does not work",
  async (source) => {
    expect((await runSource(source)).failure.message).toContain("no drive letters");
  },
);

test("?temp is removed afterwards, also after a failure", async () => {
  const { output, status } = await runSource("FIL.Write|?temp\\a.txt|x\nVAF.$$T=?temp\nPRT.$$T\nEND.1");
  expect(status).toBe("failed");
  expect(path.isAbsolute(output[0])).toBe(true);
  expect(fs.existsSync(output[0])).toBe(false);
});

test.each([
  ["", []],
  ["\n", [""]],
  ["a", ["a"]],
  ["a\r", ["a"]],
  ["a\r\nb\nc\rd", ["a", "b", "c", "d"]],
  ["\n\r\r\n\n", ["", "", "", ""]],
  ["x\n".repeat(100), Array(100).fill("x")],
])("LFT. reads the lines of %j", async (text, lines) => {
  const source = "LOF.a.txt|$$S\nLFT.$$S|-1|$$N\nVIC.$$N\nFOR.$$I|0|$$N\nLFT.$$S|$$I|$$L\nPRT.<$$L>\nNEX.";
  const { output } = await runSource(source, { files: { "a.txt": text } });
  expect(output).toEqual(["", ...lines, ""].map((line) => `<${line}>`));
});

test("LOF. takes the lowest free slot, and sets the flag when all are in use", async () => {
  const source = `FOR.$$I|0|128\nLOF.main.mrl|$$S\nNEX.\nITO.\nPRT.full $$S\nEIF.
    LOF.!90\nTXT.gfl|7\nLOF.main.mrl|$$A\nLOF.main.mrl|$$B\nNTO.\nPRT.$$A $$B\nEIF.`;
  expect(await runSource(source)).toMatchObject({ status: "passed", output: ["full -1", "7 90"] });
});

test("TXT.gfl takes the file's name, encoding and line ends along", async () => {
  const utf16 = (text) => Buffer.from(`\ufeff${text}`, "utf16le");
  const source = "LOF.a.txt|$$S\nTXT.gfl|$$S\nLFT.$$S|-1|$$N\nTXT.Get|$$T\nTXT.Set|$$T$$N$crlf$\nTXT.Save";
  const { cwd } = await runSource(source, { files: { "a.txt": utf16("é\n") } });
  expect(fs.readFileSync(path.join(cwd, "a.txt"))).toEqual(utf16("é\n0\n"));
});

test("PRC.Run passes arguments as they are, and gives output, errors and the exit code", async () => {
  const program =
    "console.log(JSON.stringify(process.argv.slice(2))); console.error('oops'); process.exitCode = 3";
  const source =
    '$$A=a|b "c" $HOME;*\nPRC.Run|$$OUT|node|my tool.js|$$A||007\nSTR.Trim|$$OUT|$$OUT\nPRT.$$OUT $tos$';
  const { output } = await runSource(source, { files: { "my tool.js": program } });
  expect(output).toEqual(["[PRC] oops", `${JSON.stringify(['a|b "c" $HOME;*', "", "007"])} 3`]);
});
