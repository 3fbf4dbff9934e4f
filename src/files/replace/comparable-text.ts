/** Which differences a literal search overlooks. */
export interface Comparison {
  ignoreCase: boolean;
  /** CRLF reads as LF. */
  anyLineEnd: boolean;
  /** A letter and its combining marks read as their composed form (NFC). */
  anyForm: boolean;
}

/** A character with its marks, the parts of a Korean syllable, or a letter that NFC itself takes apart. */
const CLUSTER =
  "[^\\p{M}\\r\\n]\\p{M}+|[\\u1100-\\u1112\\uac00-\\ud7a3][\\u1161-\\u11c2]+|" +
  "[\\u0958-\\u095f\\u09dc-\\u09df\\u0a33\\u0a36\\u0a59-\\u0a5e\\u1f71-\\u1f7d\\ufb1d-\\ufb4e]";
const CLUSTERS = new RegExp(CLUSTER, "gu");
const CLUSTERS_AND_CRLF = new RegExp(`\\r\\n|${CLUSTER}`, "gu");

/** Lower case in which every character keeps its index: İ would grow, and Σ has two small forms. */
function foldCase(text: string): string {
  return text
    .split("İ")
    .map((part) => part.toLowerCase().replaceAll("ς", "σ"))
    .join("İ");
}

interface Rewrite {
  start: number;
  end: number;
  originalStart: number;
  originalEnd: number;
}

/** A text in the form in which it is compared, and the way back from an index in that form to the original. */
export class ComparableText {
  readonly text: string;
  private readonly rewrites: Rewrite[] = [];

  constructor(original: string, { ignoreCase, anyLineEnd, anyForm }: Comparison) {
    const composes = anyForm && original.normalize() !== original;
    const pattern = composes ? (anyLineEnd ? CLUSTERS_AND_CRLF : CLUSTERS) : anyLineEnd && /\r\n/g;
    const text = pattern ? this.rewrite(original, pattern) : original;
    this.text = ignoreCase ? foldCase(text) : text;
  }

  /** An index inside a rewritten part stands for the start of that part. */
  originalIndex(index: number): number {
    const rewrite = this.lastRewriteBefore(index);
    if (!rewrite) return index;
    return index < rewrite.end ? rewrite.originalStart : rewrite.originalEnd + index - rewrite.end;
  }

  isInsideRewrite(index: number): boolean {
    return index < (this.lastRewriteBefore(index)?.end ?? 0);
  }

  private rewrite(original: string, pattern: RegExp): string {
    let growth = 0;
    return original.replace(pattern, (found: string, at: number) => {
      const form = found === "\r\n" ? "\n" : found.normalize();
      if (form === found) return found;
      const start = at + growth;
      this.rewrites.push({
        start,
        end: start + form.length,
        originalStart: at,
        originalEnd: at + found.length,
      });
      growth += form.length - found.length;
      return form;
    });
  }

  private lastRewriteBefore(index: number): Rewrite | undefined {
    let low = 0;
    for (let high = this.rewrites.length; low < high; ) {
      const middle = (low + high) >> 1;
      if ((this.rewrites[middle] as Rewrite).start < index) low = middle + 1;
      else high = middle;
    }
    return low > 0 ? this.rewrites[low - 1] : undefined;
  }
}
