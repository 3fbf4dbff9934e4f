// Runs the tesseract program on pictures of single lines.
import path from "node:path";
import { findProgram, variableOf } from "../../../../native/win32/programs/find-program.js";
import { describeError, errorCode } from "../../../../text/errors.js";
import type { Machine } from "../../../runtime/machine.js";
import { ScriptError } from "../../../script-error.js";
import { describeEnd, exitCode, lastLines, wholeOutput } from "../../program/output.js";
import { settingsOf } from "../../program/settings.js";
import type { GreyPicture } from "./ink.js";
import { encodeTiff } from "./pages.js";

export interface RecognisedWord {
  text: string;
  left: number;
  right: number;
  /** From 0 to 100. */
  confidence: number;
}

/** Tesseract's modes for a page of one line: with a search for where the line is, and without. */
const MODES = { line: "7", raw: "13" };
export type Mode = keyof typeof MODES;

const SETTINGS = ["tessedit_create_tsv=1", "tessedit_do_invert=0", "user_defined_dpi=300"];
const WORD_LEVEL = "5";
const onWindows = process.platform === "win32";

/** The words of each page. */
export async function recognise(
  machine: Machine,
  pages: GreyPicture[],
  language: string,
  mode: Mode,
): Promise<RecognisedWord[][]> {
  const words = pages.map((): RecognisedWord[] => []);
  for (const row of (await runTesseract(machine, encodeTiff(pages), language, mode)).split(/\r?\n/)) {
    const [level, page, , , , , left, , width, , confidence, text = ""] = row.split("\t");
    if (level !== WORD_LEVEL || text.trim() === "") continue;
    const place = { left: Number(left), right: Number(left) + Number(width) };
    words[Number(page) - 1]?.push({ text: text.trim(), ...place, confidence: Number(confidence) });
  }
  return words;
}

async function runTesseract(machine: Machine, tiff: Buffer, language: string, mode: Mode): Promise<string> {
  const { cwd, env: scriptEnv = process.env } = settingsOf(machine);
  // Tesseract's threads only wait for each other on pictures this small.
  const env = { ...scriptEnv, OMP_THREAD_LIMIT: "1" };
  const args = [
    "stdin",
    "stdout",
    "-l",
    language,
    "--psm",
    MODES[mode],
    ...SETTINGS.flatMap((each) => ["-c", each]),
  ];
  const child = await machine.host
    .startProgram(programFor(cwd, env), args, { cwd, env, captureOutput: true, pipeInput: true })
    .catch(explainStart);
  // A tesseract that ends early says why on its other stream.
  child.stdin?.on("error", () => {}).end(tiff);
  const { stdout, stderr } = await machine.until(wholeOutput(child));
  const complaints = Buffer.concat(stderr)
    .toString()
    .replace(/^Page \d+\s*/gm, "");
  const missing = /Failed loading language '(.*)'/.exec(complaints)?.[1];
  if (missing !== undefined) {
    const cure = onWindows
      ? `put ${missing}.traineddata into its folder tessdata`
      : `install it (Debian: apt install tesseract-ocr-${missing.toLowerCase().replaceAll("_", "-")})`;
    throw new ScriptError(
      `tesseract lacks the language ${missing}; ${cure}. Names have three letters, as in eng or deu`,
    );
  }
  if (exitCode(child) !== 0)
    throw new ScriptError(`${describeEnd("tesseract", child)}: ${lastLines(complaints)}`);
  return Buffer.concat(stdout).toString();
}

/** The installer for Windows does not put its folder on PATH. */
function programFor(cwd: string, env: NodeJS.ProcessEnv): string {
  if (!onWindows) return "tesseract";
  const installed = path.join(variableOf(env, "ProgramFiles") ?? "", "Tesseract-OCR", "tesseract.exe");
  return findProgram("tesseract", cwd, env) ?? installed;
}

function explainStart(error: unknown): never {
  if (errorCode(error) !== "ENOENT") throw new ScriptError(`cannot start tesseract: ${describeError(error)}`);
  const how = onWindows ? "winget install UB-Mannheim.TesseractOCR" : "Debian: apt install tesseract-ocr";
  throw new ScriptError(
    `text recognition needs the program tesseract, which is not on PATH; install it (${how})`,
  );
}
