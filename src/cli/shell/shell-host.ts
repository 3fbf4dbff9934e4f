import type { ProgramOptions } from "../../interpreter/runtime/host.js";
import type { Program } from "../../native/program.js";
import { ScriptHost } from "../../worker/script-host.js";

/** A script that is stopped ends all its programs. A shell goes on, so it ends only those that it was waiting for. */
export class ShellHost extends ScriptHost {
  private readonly awaited = new Set<Program>();

  override async startProgram(program: string, args: string[], options: ProgramOptions): Promise<Program> {
    const child = await super.startProgram(program, args, options);
    if (options.captureOutput) this.awaited.add(child.once("exit", () => this.awaited.delete(child)));
    return child;
  }

  async stopAwaitedPrograms(): Promise<void> {
    for (const child of [...this.awaited]) await this.stopProgram(child);
  }
}
