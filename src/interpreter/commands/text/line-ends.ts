import { withLineEnds } from "../../runtime/values/long-text.js";

const LINE_END = /\r\n|\n|\r/;

interface Line {
  text: string;
  /** The line end. Empty for the last line. */
  end: string;
}

function linesOf(text: string): Line[] {
  const parts = text.split(/(\r\n|\n|\r)/);
  return Array.from({ length: (parts.length + 1) / 2 }, (_, index) => ({
    text: parts[index * 2] as string,
    end: parts[index * 2 + 1] ?? "",
  }));
}

/** `edited` with the line ends of the file that it was made from. */
export function withLineEndsOf(original: string, edited: string): string {
  if (edited === original) return original;
  const usual = LINE_END.exec(original)?.[0] ?? "\r\n";
  const [converted, uniform] = [withLineEnds(edited, usual), withLineEnds(original, usual)];
  if (uniform === original) return converted;
  return converted === uniform ? original : withMixedLineEnds(linesOf(original), linesOf(edited), usual);
}

/** A line that is unchanged, or was edited in place, keeps its line end. A new line gets the `usual` one. */
function withMixedLineEnds(before: Line[], after: Line[], usual: string): string {
  const added = after.length - before.length;
  const shorter = Math.min(before.length, after.length);
  let head = 0;
  while (head < shorter && before[head]?.text === after[head]?.text) head++;
  let tail = 0;
  while (tail < shorter - head && before.at(-1 - tail)?.text === after.at(-1 - tail)?.text) tail++;

  const endsByText = new Map<string, string[]>();
  for (const { text, end } of before.slice(head, before.length - tail).reverse()) {
    if (endsByText.get(text)?.push(end) === undefined) endsByText.set(text, [end]);
  }
  const endOf = (text: string, index: number): string | undefined => {
    if (index < head) return before[index]?.end;
    if (index >= after.length - tail) return before[index - added]?.end;
    return endsByText.get(text)?.pop() ?? (added === 0 ? before[index]?.end : undefined);
  };
  let previous = "";
  const lines = after.map(({ text, end }, index) => {
    const wanted = end && (endOf(text, index) || usual);
    // CR, an empty line and LF would read as one line end.
    previous = previous === "\r" && text === "" && wanted === "\n" ? "\r" : wanted;
    return text + previous;
  });
  return lines.join("");
}
