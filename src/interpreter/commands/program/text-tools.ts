// Warns of a grep, cut or awk that cannot find what it is after: its pattern is of another syntax than its options
// choose, or its file parts the words or the fields otherwise.

import fs from "node:fs";
import path from "node:path";
import { withSourceFile } from "../../../files/source-file.js";
import type { Machine } from "../../runtime/machine.js";
import { isWrittenIn } from "../../runtime/tracing/origins.js";
import { quote } from "../../script-error.js";
import { UNLIKE_VALUES } from "../../warnings/checks.js";
import { partedWordsFinder } from "../searches/parted-words.js";
import { firstPipelineOf } from "./pipeline.js";
import { settingsOf } from "./settings.js";

const TOOL = /\b([eg]?(grep|awk)|cut)\b/;
const SAMPLED_BYTES = 64 * 1024;
const SAMPLED_PATHS = 20;
const DELIMITERS = [",", ";", "\t", "|"];
/** `[0-9]+` and `\w{4}`, but not the plus of a time zone, a sum or `1.2+build`. */
const EXTENDED_SYNTAX = /(?<!\\)(\[(\w-\w|\[:\w+:\])[^\]]*\]|\\[ws])(\+(?!\w|\[0-9)|\{\d+,?\d*\})/;
const PERL_SYNTAX = /(?<!\\)\\d/;

/** The starts of the first text files among `paths`, and in the folders among them. */
function samplesOf(paths: string[]): string[] {
  const waiting = paths.slice(0, SAMPLED_PATHS);
  const samples: string[] = [];
  for (const each of waiting) {
    try {
      const stats = fs.statSync(each);
      const names = stats.isDirectory() ? fs.readdirSync(each) : [];
      waiting.push(...names.slice(0, SAMPLED_PATHS - waiting.length).map((name) => path.join(each, name)));
      if (!stats.isFile()) continue;
      withSourceFile(each, {}, (source) => {
        const [start] = source.chunks();
        if (start && !start.includes(0)) samples.push(start.toString("utf8", 0, SAMPLED_BYTES));
      });
    } catch {
      // What cannot be read is for the program to report.
    }
  }
  return samples;
}

/** Gives the starts of the files that a tool reads, from its operands. */
type Sampler = (operands: string[]) => string[];

function describeGrep(machine: Machine, tool: string, args: string[], sample: Sampler): string | undefined {
  const options = args.filter((arg) => arg.startsWith("-"));
  const has = (option: RegExp): boolean => options.some((each) => option.test(each));
  if (has(/^-\w*f|^--file/)) return undefined;
  const [pattern = "", ...files] = args.filter(
    (arg, index) =>
      !arg.startsWith("-") && !/^-(\w*[ABCm]|-(in|ex)clude.*(?<!=.*))$/.test(args[index - 1] ?? ""),
  );
  const findParted = partedWordsFinder(pattern);
  if (findParted && !has(/^-\w*v|^--invert/)) {
    const text = sample(files).join("\n");
    const found = text.toLowerCase().includes(pattern.toLowerCase()) ? undefined : findParted(text);
    if (found && !isWrittenIn(machine.script, found))
      return `grep looks for ${quote(pattern)}, and so passes over ${quote(found)}; look for that too`;
  }
  if (has(/^-\w*[FP]|^--(fixed|perl)/)) return undefined;
  // The grep of macOS knows `\d`.
  if (PERL_SYNTAX.test(pattern) && process.platform !== "darwin")
    return `without -P, grep does not take the \\d of ${quote(pattern)} for a digit; write [0-9]`;
  if (tool === "egrep" || has(/^-\w*E|^--extended/)) return undefined;
  const signs = EXTENDED_SYNTAX.exec(pattern)?.[0];
  if (signs) return `without -E, grep takes the + or { of ${quote(signs)} for that very character; add -E`;
  if (!/\w\|\w/.test(pattern)) return undefined;
  // In data with bars, such as HL7, `MSA|AE` is meant letter by letter.
  const text = sample(files).join("\n");
  const fold = (each: string): string => (has(/^-\w*i|^--ignore-case/) ? each.toLowerCase() : each);
  const found = pattern.split(/[|()]/).find((part) => /\w\w/.test(part) && fold(text).includes(fold(part)));
  return found && !text.includes("|")
    ? `without -E, the | of ${quote(pattern)} does not mean "or", so grep passes over ${quote(found)}; add -E`
    : undefined;
}

function describeDelimiter(tool: string, args: string[], sample: Sampler): string | undefined {
  const isCut = tool === "cut";
  const option = isCut ? /^(-s?d|--delimiter=?)/ : /^-F/;
  const at = args.findIndex((arg) => option.test(arg));
  const cutsAtTabs = isCut && args.some((arg) => arg.startsWith("-f"));
  const written = at === -1 ? cutsAtTabs && "\t" : args[at]?.replace(option, "") || args[at + 1];
  const delimiter = written === "\\t" ? "\t" : written;
  if (!delimiter || !DELIMITERS.includes(delimiter)) return undefined;
  // `cut -d';' -f1` drops comments, of which there may be none, and a program of awk may choose anew.
  if (args.some((arg) => /\b(FS|NF)\b|split\(/.test(arg))) return undefined;
  if (delimiter === ";" && !/(-f ?|\$)[2-9]/.test(args.join(" "))) return undefined;
  const [text = ""] = sample(args.slice(-1));
  const [header = "", record = ""] = text.split("\n", 2);
  const count = (line: string, sign: string): number => line.split(sign).length - 1;
  const actual = DELIMITERS.find(
    (sign) => header.includes(sign) && count(header, sign) === count(record, sign),
  );
  // A table with semicolons may have decimal commas.
  if (!actual || (delimiter === "," && actual === ";" ? header : text).includes(delimiter)) return undefined;
  return `${tool} splits at ${JSON.stringify(delimiter)}, but its file has ${JSON.stringify(actual)} between the fields`;
}

/** For a program that is about to start. The files are read only the first time that its statement runs. */
export function warnOfTextTools(machine: Machine, program: string, args: string[]): void {
  if (!machine.script.checks || !(TOOL.test(program) || TOOL.test(args[1] ?? ""))) return;
  machine.warn(UNLIKE_VALUES, () => {
    const stages = firstPipelineOf(program, args);
    for (const [index, [name = "", ...rest]] of stages.entries()) {
      const [feeder, ...fed] = stages[index - 1] ?? [];
      const sample: Sampler = (operands) => {
        const files = feeder === undefined ? operands : feeder === "cat" ? fed : [];
        return samplesOf(files.map((file) => path.resolve(settingsOf(machine).cwd, file)));
      };
      const tool = path.basename(name, ".exe");
      const message = /^e?grep$/.test(tool)
        ? describeGrep(machine, tool, rest, sample)
        : /^(cut|g?awk)$/.test(tool) && describeDelimiter(tool, rest, sample);
      if (message) return message;
    }
    return undefined;
  });
}
