import path from "node:path";
import { realPath } from "../../files/real-path.js";
import type { Breakpoint, Debugger } from "../../interpreter/debug/debugger.js";
import type { CompiledScript } from "../../interpreter/runtime/script.js";

/** A breakpoint as the protocol reports it, but with lines counted from 1. */
export interface BreakpointState {
  id: number;
  verified: boolean;
  line: number;
  message?: string | undefined;
}

interface Entry {
  wanted: Breakpoint;
  state: BreakpointState;
}

/** An editor may know a file by another name than the script does: through a link, or in another letter case. */
function identityOf(file: string): string {
  try {
    return realPath(file);
  } catch {
    return path.resolve(file);
  }
}

/** The editor's breakpoints. It may set them before a script is compiled, and a set-up is a script of its own. */
export class Breakpoints {
  private readonly byFile = new Map<string, Entry[]>();
  private readonly scripts: { debug: Debugger; files: [name: string, identity: string][] }[] = [];
  private count = 0;

  /** Replaces the breakpoints of one file. */
  set(file: string, breakpoints: Breakpoint[]): BreakpointState[] {
    const message = "this file is no part of the script that is being debugged";
    const entries = breakpoints.map((wanted) => ({
      wanted,
      state: { id: ++this.count, verified: false, line: wanted.line, message },
    }));
    const identity = identityOf(file);
    this.byFile.set(identity, entries);
    for (const { debug, files } of this.scripts)
      for (const [name, known] of files) if (known === identity) place(debug, name, entries);
    return entries.map(({ state }) => state);
  }

  /** Places the editor's breakpoints in a newly compiled script, and returns their states. */
  addScript(script: CompiledScript, debug: Debugger): BreakpointState[] {
    const names = new Set(script.instructions.map(({ place }) => place.file.path));
    const files = Array.from(names, (name): [string, string] => [name, identityOf(name)]);
    this.scripts.push({ debug, files });
    return files.flatMap(([name, identity]) => place(debug, name, this.byFile.get(identity) ?? []));
  }
}

function place(debug: Debugger, file: string, entries: Entry[]): BreakpointState[] {
  const placed = debug.setBreakpoints(
    file,
    entries.map(({ wanted }) => wanted),
  );
  return entries.map(({ wanted, state }, index) => {
    const { line, problem } = placed[index] ?? {};
    return Object.assign(state, {
      verified: line !== undefined,
      line: line ?? wanted.line,
      message: problem,
    });
  });
}
