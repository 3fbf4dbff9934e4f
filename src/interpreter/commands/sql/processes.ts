// The SQL processes of this thread. Its scripts share them, as starting one takes longer than most queries.

import type { Socket } from "node:net";
import os from "node:os";
import { builtFile } from "../../../built-files.js";
import { ProcessTree } from "../../../native/process-tree.js";
import type { Program } from "../../../native/program.js";
import type { Machine } from "../../runtime/machine.js";
import { describeEnd } from "../program/output.js";
import type { SqlAnswer, SqlRequest } from "./messages.js";

const MAX_PROCESSES = 8;
const WAIT_FOR_A_PROCESS_MS = 5;
const IDLE_MS = 5000;

const idle: SqlProcess[] = [];
let busyCount = 0;

class SqlProcess {
  /** The tree ends the process even if mrl is killed in the middle of an endless query. */
  private readonly tree = new ProcessTree(() => {});
  private readonly child = this.start();
  private pieces: string[] = [];
  private onAnswer: ((answer: SqlAnswer) => void) | undefined;
  private idleTimer: NodeJS.Timeout | undefined;
  private hasEnded = false;

  private async start(): Promise<Program> {
    const options = { cwd: os.tmpdir(), captureOutput: false, watchOutput: true, pipeInput: true };
    const child = await this.tree.start(process.execPath, [builtFile("sql-process.js")], options);
    (child.stdin as Socket).on("error", () => {}).unref();
    child.stderr?.resume();
    child.stdout?.setEncoding("utf8").on("data", (text: string) => {
      this.pieces.push(text);
      if (text.endsWith("\n")) this.onAnswer?.(JSON.parse(this.pieces.splice(0).join("")));
    });
    return child.once("exit", () => {
      this.onAnswer?.({ error: describeEnd("the process that ran it", child) });
      void this.end();
    });
  }

  async ask(request: SqlRequest): Promise<SqlAnswer> {
    clearTimeout(this.idleTimer);
    const child = await this.child;
    return new Promise((resolve) => {
      this.onAnswer = resolve;
      child.stdin?.write(`${JSON.stringify(request)}\n`);
    });
  }

  /** Puts this process back among the idle ones, for the next request. */
  rest(): void {
    if (this.hasEnded) return;
    idle.push(this);
    this.idleTimer = setTimeout(() => void this.end(), IDLE_MS).unref();
  }

  async end(): Promise<void> {
    if (this.hasEnded) return;
    this.hasEnded = true;
    if (idle.includes(this)) idle.splice(idle.indexOf(this), 1);
    await this.child.catch(() => {});
    await this.tree.end();
  }
}

/** If the script is interrupted, the statement has ended by the time that this rejects. */
export async function runSql(machine: Machine, request: SqlRequest): Promise<SqlAnswer> {
  while (busyCount >= MAX_PROCESSES) await machine.sleep(WAIT_FOR_A_PROCESS_MS);
  const sqlProcess = idle.pop() ?? new SqlProcess();
  busyCount++;
  try {
    const answer = await machine.until(sqlProcess.ask(request));
    sqlProcess.rest();
    return answer;
  } catch (error) {
    await sqlProcess.end();
    throw error;
  } finally {
    busyCount--;
  }
}
