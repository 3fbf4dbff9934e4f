import path from "node:path";
import { delimiterNamed } from "../files/csv/delimiters.js";
import { encodingNamed } from "../files/encodings/codecs.js";
import { realPath } from "../files/real-path.js";
import { compileRegex } from "../files/replace/regex-syntax.js";
import type { Pair, Search } from "../files/replace/search.js";
import { DEFAULT_REGEX_SECONDS, type ReplaceOptions } from "../options/replace-options.js";
import { describeError, UserError } from "../text/errors.js";
import type { ReplaceRequest } from "./protocol.js";

/** What `vm` accepts as a time limit. */
const MAX_REGEX_SECONDS = 2_000_000;

async function pairsToApply(
  options: ReplaceOptions,
  cwd: string,
  how: Omit<Search, keyof Pair>,
): Promise<[Pair, ...Pair[]]> {
  const { find, replacement, pairs, header, noHeader, delimiter, sheet } = options;
  if (pairs === undefined) {
    if (header || noHeader) throw new UserError("--header and --no-header need --pairs");
    if ((delimiter ?? sheet) !== undefined) throw new UserError("--delimiter and --sheet need --pairs");
    if (!find) throw new UserError("the text to find is empty");
    if (replacement === undefined) throw new UserError('the replacement is missing; "" deletes the matches');
    return [{ find, replacement }];
  }
  if (options.regex) throw new UserError("--pairs takes its texts literally, so it does not go with --regex");
  if (find !== undefined) throw new UserError("give either a text to find or --pairs, not both");
  if (header && noHeader) throw new UserError("give either --header or --no-header, not both");
  const { readPairs } = await import("./pairs-file.js");
  return readPairs(path.resolve(cwd, pairs), pairs, {
    ...how,
    sheet,
    delimiter: delimiter === undefined ? undefined : namedDelimiter(delimiter),
    header: header || (noHeader ? false : undefined),
  });
}

function namedDelimiter(typed: string): string {
  const delimiter = delimiterNamed(typed);
  if (delimiter !== undefined) return delimiter;
  throw new UserError(
    `--delimiter takes comma, semicolon, tab, pipe, space or one character, not ${JSON.stringify(typed)}`,
  );
}

function namedEncoding(typed: string | undefined): string | undefined {
  try {
    return typed ? encodingNamed(typed) : undefined;
  } catch (error) {
    throw new UserError(`--encoding: ${describeError(error)}`);
  }
}

/** Throws a UserError for every mistake that can be known before a file is touched. */
export async function toReplaceRequest(options: ReplaceOptions, cwd: string): Promise<ReplaceRequest> {
  const { timeout = DEFAULT_REGEX_SECONDS } = options;
  if (options.lines && !options.regex) throw new UserError("--lines needs --regex");
  const how: Omit<Search, keyof Pair> = {
    ignoreCase: options.ignoreCase || options.preserveCase,
    preserveCase: options.preserveCase,
    byLine: options.lines,
    boundary: options.word ? "word" : undefined,
    firstOnly: options.first,
    start: options.start,
    ownLineEnds: !options.exact,
    byCodePoint: options.exact,
    unicode: options.unicode,
    encoding: namedEncoding(options.encoding),
  };
  const [pair, ...furtherPairs] = await pairsToApply(options, cwd, how);
  const search: Search = { ...how, ...pair, furtherPairs };
  if (options.regex) {
    search.regexSeconds = Math.min(timeout, MAX_REGEX_SECONDS);
    compileRegex(search);
  }
  return {
    kind: "replace",
    search,
    includeBinary: options.binary === true,
    action: options.dryRun ? "diff" : options.check ? "check" : "write",
    keepOriginals: !options.noUndo,
    keepsTime: options.keepTime === true,
    pairsFile: options.pairs === undefined ? undefined : realPath(path.resolve(cwd, options.pairs)),
  };
}
