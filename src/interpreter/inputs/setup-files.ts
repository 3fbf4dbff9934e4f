// Finds the set-ups that a script needs, and those that they need in turn.

import path from "node:path";
import { realPath } from "../../files/real-path.js";
import { describeError } from "../../text/errors.js";
import { readHeaderOf } from "../analysis/compile.js";
import { Paths } from "../runtime/paths.js";
import { ScriptError } from "../script-error.js";
import type { Header } from "../syntax/header.js";
import { blaming } from "./input-error.js";

export interface SetupFile {
  /** The absolute path. All names of one file give the same, so that it runs once. */
  file: string;
  /** The path as it is written in the header. */
  written: string;
  /** The set-ups that this one needs. */
  setups: SetupFile[];
}

/** Reads each set-up once, however many scripts name it. */
export class SetupFiles {
  private readonly byRealPath = new Map<string, Omit<SetupFile, "written">>();

  constructor(private readonly folders: Readonly<Record<string, string>>) {}

  /**
   * The set-ups that the header of `file` names. `through` holds the real paths of the set-ups that led to
   * it.
   */
  of(header: Header, file: string, through: readonly string[] = []): SetupFile[] {
    const paths = new Paths(path.dirname(file), this.folders);
    return header.setups.map((option) =>
      blaming(option, () => ({
        ...this.read(paths.resolve(option.text), option.text, through),
        written: option.text,
      })),
    );
  }

  private read(file: string, written: string, through: readonly string[]): Omit<SetupFile, "written"> {
    const real = realPathOf(file, written);
    if (through.includes(real)) {
      const circle = [...through.slice(through.indexOf(real)), real].map((each) => path.basename(each));
      throw new ScriptError(`the set-ups form a circle: ${circle.join(" -> ")}`);
    }
    let known = this.byRealPath.get(real);
    if (known) return known;
    // A set-up that cannot be read or compiled is no error here: its own result will say so.
    const header = readHeaderOf(file);
    const unfit = header?.cases ? "cases" : header?.each ? "each" : header?.locks.length ? "lock" : undefined;
    if (unfit) throw new ScriptError(`the set-up ${written} has '@${unfit}, which is only for scripts`);
    known = { file, setups: header ? this.of(header, file, [...through, real]) : [] };
    this.byRealPath.set(real, known);
    return known;
  }
}

function realPathOf(file: string, written: string): string {
  try {
    return realPath(file);
  } catch (error) {
    throw new ScriptError(`cannot read the set-up ${written}: ${describeError(error)}`);
  }
}

/** The files of these set-ups and of all that they need, each once, in the order in which they start. */
export function filesInOrder(setups: readonly SetupFile[], found = new Set<string>()): Set<string> {
  for (const { file, setups: own } of setups) if (!found.has(file)) filesInOrder(own, found).add(file);
  return found;
}
