import { formatCount } from "../../text/format.js";
import { SHOWN_LENGTH } from "../runtime/outcome/failures.js";

const SHOWN_BEFORE = 200;

/**
 * For the failure of a check that found something at `index`: the text from the start of that line, or from
 * shortly before in a long one, and the words that name a line after the first.
 */
export function fromLineAt(text: string, index: number): { place: string; rest: string } {
  let [line, start] = [1, 0];
  for (let end = text.indexOf("\n"); end !== -1 && end < index; end = text.indexOf("\n", start)) {
    line++;
    start = end + 1;
  }
  start = Math.max(start, index - SHOWN_BEFORE);
  return {
    place: line > 1 ? `, on its line ${formatCount(line)}` : "",
    rest: (start > 0 ? "…" : "") + text.slice(start, index + SHOWN_LENGTH),
  };
}
