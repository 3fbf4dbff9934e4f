import { setImmediate as nextTurn } from "node:timers/promises";
import { readRegularFile } from "../files/read-file.js";
import { MAX_SCRIPT_BYTES } from "../interpreter/limits.js";
import { absolutePath, type ResultName } from "../results/results.js";
import { hideSecrets } from "../text/secrets.js";
import type { JobInput, ScriptSettings } from "../worker/protocol.js";
import type { InputReader, ScriptInputs } from "./script-inputs.js";
import { setupPaths } from "./setups/setup-users.js";

/** Reading headers yields to the event loop this often, so that results are committed meanwhile. */
const TURN_MS = 20;

/** The cases and set-ups of a suite's scripts. Until they are read, every script seems to have none. */
export class SuiteInputs {
  isRead = false;
  private readonly byPath = new Map<string, ScriptInputs>();

  constructor(private readonly settings: ScriptSettings) {}

  async read(names: readonly ResultName[]): Promise<void> {
    const { settings } = this;
    const showSecrets = hideSecrets(settings.secrets ?? []);
    let reader: InputReader | undefined;
    let turnEnd = performance.now() + TURN_MS;
    try {
      for (const path of new Set(names.map((name) => name.path))) {
        if (mayHaveInputs(absolutePath(settings.cwd, path))) {
          // The reader loads on demand, because it brings the whole compiler to the main thread.
          reader ??= new (await import("./script-inputs.js")).InputReader(settings);
          const inputs = reader.read(path);
          if (inputs) this.byPath.set(path, inputs);
        }
        if (performance.now() < turnEnd) continue;
        await nextTurn();
        turnEnd = performance.now() + TURN_MS;
      }
      this.isRead = true;
    } finally {
      showSecrets();
    }
  }

  /** Whether this is the name of a whole script, which in fact has cases. */
  hasCases(name: ResultName): boolean {
    return name.case === undefined && this.byPath.get(name.path)?.cases !== undefined;
  }

  /** The names, with each script that has cases replaced by those. */
  expand(names: readonly ResultName[]): ResultName[] {
    return names.flatMap<ResultName>((name) => {
      if (!this.hasCases(name)) return name;
      return Array.from(this.byPath.get(name.path)?.cases?.keys() ?? [], (each) => ({
        path: name.path,
        case: each,
      }));
    });
  }

  /** Whether this is the name of a case that its script's table or folder no longer has. */
  hasLost(name: ResultName): boolean {
    return name.case !== undefined && this.byPath.get(name.path)?.cases?.has(name.case) === false;
  }

  inputOf({ path, case: name }: ResultName): JobInput | undefined {
    const inputs = this.byPath.get(path);
    if (name === undefined || inputs?.whole?.outcome) return inputs?.whole;
    return (
      inputs?.cases?.get(name) ??
      errorInput(path, "the script no longer has this case; run it afresh to get those that it has now")
    );
  }

  /** The paths of all set-ups that these scripts need. */
  setupPathsOf(names: readonly ResultName[]): string[] {
    const lists = new Set(names.map((name) => this.inputOf(name)?.setups));
    return [...new Set([...lists].flatMap((setups) => setupPaths(setups ?? [])))];
  }
}

/** The input of a job that is not to run, but to end with this error. */
export function errorInput(file: string, message: string): JobInput {
  return { outcome: { status: "error", failure: { file, line: 0, message } } };
}

/**
 * A quick search of a script's bytes for '@cases, '@each or '@setup. Dropping NULs makes it work for UTF-16.
 */
function mayHaveInputs(file: string): boolean {
  try {
    const bytes = readRegularFile(file, MAX_SCRIPT_BYTES);
    return bytes.includes("@") && /@(cases|each|setup)/i.test(bytes.toString("latin1").replaceAll("\0", ""));
  } catch {
    return false; // The worker reports it.
  }
}
