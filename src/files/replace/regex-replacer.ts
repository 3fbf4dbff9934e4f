import { errorCode } from "../../errors.js";
import { lazyRequire } from "../../lazy-require.js";
import { type CompiledRegex, compileRegex } from "./regex-syntax.js";
import { afterCharacter, type EditSink, type Replacer, type Search, walkCharacters } from "./search.js";

const vm = lazyRequire<typeof import("node:vm")>("node:vm");
const MATCHES_PER_ROUND = 10_000;
const compiled = new WeakMap<Search, CompiledRegex>();
let timer: { script: import("node:vm").Script; context: { work?: () => void } } | undefined;

/** Only `vm` can stop a regular expression. It skips `finally` blocks, so `work` must hold nothing open. */
export function finishesWithin(milliseconds: number, work: () => void): boolean {
  timer ??= { script: new (vm().Script)("work()"), context: vm().createContext({}) };
  timer.context.work = work;
  try {
    timer.script.runInContext(timer.context, { timeout: Math.max(1, Math.ceil(milliseconds)) });
    return true;
  } catch (error) {
    if (errorCode(error) === "ERR_SCRIPT_EXECUTION_TIMEOUT") return false;
    throw error;
  } finally {
    timer.context.work = undefined;
  }
}

/** Collects the whole text first, because a match may be of any length. */
export class RegexReplacer implements Replacer {
  private text = "";

  constructor(
    private readonly search: Search,
    private readonly charactersToSkip: number,
    private readonly sink: EditSink,
  ) {}

  push(text: string): void {
    this.text += text;
  }

  end(): void {
    const { text, search, sink } = this;
    const regex = compiled.get(search) ?? compileRegex(search);
    compiled.set(search, regex);
    let passedOn = 0;
    for (const match of this.matches(regex.pattern)) {
      sink.keep(text.slice(passedOn, match.index));
      sink.replace(match[0], regex.expand(match));
      passedOn = match.index + match[0].length;
    }
    sink.keep(text.slice(passedOn));
  }

  private *matches(pattern: RegExp): Generator<RegExpExecArray> {
    const { text, search } = this;
    const wanted = search.firstOnly ? 1 : MATCHES_PER_ROUND;
    const { characters, index } = walkCharacters(text, this.charactersToSkip);
    if (characters < this.charactersToSkip) return;
    pattern.lastIndex = index;
    let millisecondsLeft = (search.regexSeconds ?? 0) * 1000;
    for (let hasMore = true; hasMore; ) {
      const found: RegExpExecArray[] = [];
      const started = performance.now();
      if (!finishesWithin(millisecondsLeft, () => collectMatches(pattern, text, wanted, found))) {
        throw new Error(`the regular expression took more than ${search.regexSeconds} s (see --timeout)`);
      }
      millisecondsLeft -= performance.now() - started;
      hasMore = found.length === MATCHES_PER_ROUND;
      yield* found;
    }
  }
}

function collectMatches(pattern: RegExp, text: string, wanted: number, found: RegExpExecArray[]): void {
  while (found.length < wanted) {
    const match = pattern.exec(text);
    if (!match) return;
    if (match[0] === "") {
      pattern.lastIndex = afterCharacter(text, match.index);
      // As in sed, no line starts after the last line end, and an empty file has none.
      if (match.index === text.length && /^[\r\n]?$/.test(text.slice(-1))) return;
    }
    found.push(match);
  }
}
