import { lazyRequire } from "../../lazy-require.js";
import { errorCode } from "../../text/errors.js";

const vm = lazyRequire<typeof import("node:vm")>("node:vm");
let timer: { script: import("node:vm").Script; context: { work?: () => void } } | undefined;

/**
 * Runs `work`, and tells whether it ended in time. It uses `vm`, as nothing else can stop a regular
 * expression. A stop skips `finally` blocks, so `work` must hold nothing open.
 */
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
