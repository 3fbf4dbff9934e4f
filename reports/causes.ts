import type { Failure, Status } from "../src/results/results.js";
import { clip } from "../src/text/printable.js";

/** What several failures have in common. */
export interface Cause {
  status: Status;
  /** The failures' message, with `…` for the numbers and paths if those vary. */
  title: string;
  scripts: number;
}

const TITLE_LENGTH = 300;
/** The most groups to keep. It bounds memory, and nobody reads this many. */
const MAX_CAUSES = 5000;
const ENOUGH_TO_RECOGNISE = 8;

export function sourceLineOf({ excerpt, line }: Failure): string | undefined {
  return excerpt?.lines[line - excerpt.firstLine];
}

/**
 * The parts of a message that tell two causes apart: a quoted title or command name, and a status or error
 * code.
 */
const TELLING = [
  /"[^"]*"/,
  /\b(?:HTTP(?:\/[\d.]+)?|[Ss]tatus|[Cc]ode|[Ee]rrno|[Ee]rror|answered|returned)[\s:=]+\d+\b(?![.,]\d)/,
  /\b[1-5]\d\d (?=[A-Z][a-z]|OK\b)/,
];
const PARTICULAR = new RegExp(
  `(${TELLING.map(({ source }) => source).join("|")})|([^\\s"]*[\\\\/][^\\s":;,]+)|\\d+(?:[.,]\\d+)*`,
  "g",
);

/** Plain words with slashes between them, such as "debit/credit", are not a path. */
const isPath = (text: string): boolean => !/^\(?\p{L}+(?:\/\p{L}+)+[.)]?$/u.test(text);

function withoutParticulars(message: string): string {
  return message.replace(PARTICULAR, (found, telling?: string, slashed?: string) =>
    telling || (slashed && !isPath(slashed)) ? found : "…",
  );
}

/**
 * A failure's message. A stock one such as "the values differ" says nothing of the cause, so the variable is
 * added.
 */
function messageOf(failure: Failure): string {
  const { message, expected } = failure;
  const source = sourceLineOf(failure) ?? "";
  const isStock = expected !== undefined && !source.includes(message.slice(0, ENOUGH_TO_RECOGNISE));
  const checked = isStock ? /\$\$\w+/.exec(source)?.[0] : undefined;
  return clip(checked ? `${message} (${checked})` : message, TITLE_LENGTH);
}

/** Groups failures by their status and message. */
export class Causes {
  readonly list: Cause[] = [];
  private readonly indexes = new Map<string, number>();

  /** Counts a failure, and gives the index of its cause in `list`. */
  add(status: Status, failure: Failure | undefined): number {
    const message = failure ? messageOf(failure) : "no cause was recorded";
    const shape = withoutParticulars(message);
    const isOneTooMany = this.list.length >= MAX_CAUSES && !this.indexes.has(`${status} ${shape}`);
    return isOneTooMany
      ? this.count(status, "other causes", "other causes")
      : this.count(status, shape, message);
  }

  private count(status: Status, shape: string, message: string): number {
    const key = `${status} ${shape}`;
    const index = this.indexes.get(key) ?? this.list.push({ status, title: message, scripts: 0 }) - 1;
    this.indexes.set(key, index);
    const cause = this.list[index] as Cause;
    cause.scripts++;
    if (cause.title !== message) cause.title = shape;
    return index;
  }
}
