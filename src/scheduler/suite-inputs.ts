import { setImmediate as nextTurn } from "node:timers/promises";
import { readRegularFile } from "../files/read-file.js";
import { MAX_SCRIPT_BYTES } from "../interpreter/limits.js";
import { absolutePath, type ResultName } from "../results/results.js";
import { hideSecrets } from "../text/secrets.js";
import type { JobInput, ScriptSettings } from "../worker/protocol.js";
import type { InputReader, ScriptInputs } from "./script-inputs.js";
import { setupPaths } from "./setups/setup-users.js";

/** Results must be committed meanwhile. */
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
          // On demand, because it brings the whole compiler to the main thread.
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

  /** With the cases of each script in its place. */
  expand(names: readonly ResultName[]): ResultName[] {
    return names.flatMap<ResultName>((name) => {
      if (!this.hasCases(name)) return name;
      return Array.from(this.byPath.get(name.path)?.cases?.keys() ?? [], (each) => ({
        path: name.path,
        case: each,
      }));
    });
  }

  inputOf({ path, case: name }: ResultName): JobInput | undefined {
    const inputs = this.byPath.get(path);
    if (name === undefined || inputs?.whole?.outcome) return inputs?.whole;
    return (
      inputs?.cases?.get(name) ??
      errorInput(path, "the script no longer has this case; run it afresh to get those that it has now")
    );
  }

  /** Of all that these need. */
  setupPathsOf(names: readonly ResultName[]): string[] {
    const lists = new Set(names.map((name) => this.inputOf(name)?.setups));
    return [...new Set([...lists].flatMap((setups) => setupPaths(setups ?? [])))];
  }
}

/** For a job that is not to run. */
export function errorInput(file: string, message: string): JobInput {
  return { outcome: { status: "error", failure: { file, line: 0, message } } };
}

/** By its bytes. Without the NULs, UTF-16 reads like the other encodings. */
function mayHaveInputs(file: string): boolean {
  try {
    const bytes = readRegularFile(file, MAX_SCRIPT_BYTES);
    return bytes.includes("@") && /@(cases|each|setup)/i.test(bytes.toString("latin1").replaceAll("\0", ""));
  } catch {
    return false; // The worker reports it.
  }
}
