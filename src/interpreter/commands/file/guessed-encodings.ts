// A text in a guessed code page cannot hold the letters of another code page. A search for such letters finds
// nothing, whatever the file says, so it gets a warning even where the guess looked sound.

import { canHold, isGuessed, type TextEncoding } from "../../../files/encodings/encoding.js";
import { attemptState } from "../../runtime/attempt-state.js";
import type { Machine } from "../../runtime/machine.js";
import { quote } from "../../script-error.js";
import { UNFINDABLE_TEXT } from "../../warnings/files.js";
import { encodingChoiceOf } from "./encoding-choice.js";

const BEYOND_ASCII = /[^\0-\x7f]/;

interface Guess {
  /** The last file or program whose text was read in this code page. */
  source: string;
  /** The last text that was searched, as a loop asks for the same again and again. */
  last?: { searched: string; isHeld: boolean };
}

/** By the name of each code page that was guessed in this attempt. */
const guessesOf = attemptState(() => new Map<string, Guess>());

export function noteGuessedEncoding(machine: Machine, source: string, encoding: TextEncoding): void {
  if (isGuessed(encoding) && !encodingChoiceOf(machine).name)
    guessesOf(machine).set(encoding.name, { source });
}

export function warnOfUnfindable(
  machine: Machine,
  source: string,
  encodingName: string,
  searched: string,
): void {
  machine.warn(
    UNFINDABLE_TEXT,
    () =>
      `${source} was read as ${encodingName}, which is a guess and cannot hold ${quote(searched)}; ` +
      "name its encoding with FIL.Encoding",
  );
}

/** Call it when `text` lacks `searched`, which may be a pattern. */
export function warnIfUnfindable(machine: Machine, text: string, searched: string): void {
  if (!BEYOND_ASCII.test(searched)) return;
  for (const [name, guess] of guessesOf(machine)) {
    if (guess.last?.searched !== searched) guess.last = { searched, isHeld: canHold(name, searched) };
    // Values do not remember their file. But ASCII text hides nothing, and text that the code page cannot
    // hold did
    // not come from it.
    if (guess.last.isHeld || !BEYOND_ASCII.test(text) || !canHold(name, text)) continue;
    warnOfUnfindable(machine, guess.source, name, searched);
  }
}
