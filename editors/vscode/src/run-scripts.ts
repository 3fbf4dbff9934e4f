import { spawn } from "node:child_process";
import fs from "node:fs/promises";
import os from "node:os";
import path from "node:path";
import type { CancellationToken } from "vscode";
import type { Command } from "./mrl-command";

/** The parts of mrl's JSON report that the editor shows. */
export interface Failure {
  file: string;
  line: number;
  message: string;
  expected?: string;
  actual?: string;
  later?: Failure[];
}

export interface ScriptReport {
  path: string;
  case?: string;
  setup?: boolean;
  status: "passed" | "flaky" | "skipped" | "failed" | "error" | "timeout" | "not-run";
  durationMs: number;
  output: string[];
  failure?: Failure;
}

/** Calls `mrl run` and gives the results. Rejects with its last words if it left no report. */
export async function runScripts(
  { command, args }: Command,
  cwd: string,
  onOutput: (text: string) => void,
  token: CancellationToken,
): Promise<ScriptReport[]> {
  const folder = await fs.mkdtemp(path.join(os.tmpdir(), "mrl-editor-"));
  const report = path.join(folder, "report.json");
  let lastWords = "";
  try {
    const child = spawn(command, [...args, "--json", report], { cwd, windowsHide: true });
    const cancellation = token.onCancellationRequested(() => child.kill());
    for (const stream of [child.stdout, child.stderr]) {
      stream.setEncoding("utf8").on("data", (text: string) => {
        lastWords = text;
        onOutput(text);
      });
    }
    await new Promise((resolve, reject) => child.on("close", resolve).on("error", reject));
    cancellation.dispose();
    return JSON.parse(await fs.readFile(report, "utf8")).scripts;
  } catch (error) {
    throw lastWords ? new Error(lastWords.trim()) : error;
  } finally {
    await fs.rm(folder, { recursive: true, force: true });
  }
}
