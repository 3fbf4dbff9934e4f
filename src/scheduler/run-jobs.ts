import type { ResultName } from "../results/results.js";
import {
  addScriptsToRun,
  type Expectation,
  expectations,
  type PendingScript,
  pendingScripts,
  removeScriptsFromRun,
} from "../store/run-scripts.js";
import type { Store } from "../store/store.js";
import type { Job, ScriptSettings } from "../worker/protocol.js";
import { longestFirst, shuffled } from "./order.js";
import type { SuiteInputs } from "./suite-inputs.js";

/** The jobs of a stored run: one for each script or case that has no result yet. */
export class RunJobs {
  /** The expected duration and lane of each script that ran lately, by id. */
  readonly expectations: Map<number, Expectation> = new Map();
  private readonly caseNames = new Map<number, string>();

  constructor(
    private readonly store: Store,
    private readonly runId: number,
    private readonly settings: ScriptSettings,
    private readonly inputs: SuiteInputs,
    /** The seed of `--shuffle`. */
    private readonly seed?: number,
  ) {}

  nameOf({ path, scriptId }: Pick<Job, "path" | "scriptId">): ResultName {
    const name = this.caseNames.get(scriptId);
    return name === undefined ? { path } : { path, case: name };
  }

  /** The jobs, in the order in which they are to start. With `paths`, only those of these scripts. */
  load(paths?: ReadonlySet<string>): Job[] {
    const { store, settings, inputs } = this;
    const scripts = this.pending(paths);
    const expected = expectations(store, scripts);
    for (const [id, expectation] of expected) this.expectations.set(id, expectation);
    const ordered = this.seed === undefined ? longestFirst(scripts, expected) : shuffled(scripts, this.seed);
    return ordered.map((script) => {
      const { id, path, attempts } = script;
      if (script.case !== undefined) this.caseNames.set(id, script.case);
      return {
        scriptId: id,
        path,
        attempt: attempts + 1,
        needs: undefined,
        input: inputs.inputOf(script),
        settings,
      };
    });
  }

  /**
   * The scripts without a result. Any that was entered before its cases were known is first replaced by them.
   */
  private pending(paths: ReadonlySet<string> | undefined): PendingScript[] {
    const { store, runId, inputs } = this;
    const read = (): PendingScript[] => {
      const all = pendingScripts(store, runId);
      return paths ? all.filter(({ path }) => paths.has(path)) : all;
    };
    const scripts = read();
    // A set-up is pending only if a kill came between its entry and its attempt. It is no job, and is
    // removed.
    const outdated = scripts.filter((script) => script.setup || inputs.hasCases(script));
    if (outdated.length === 0) return scripts;
    store.write(() => {
      removeScriptsFromRun(
        store,
        runId,
        outdated.map(({ id }) => id),
      );
      addScriptsToRun(store, runId, inputs.expand(outdated.filter(({ setup }) => !setup)));
    });
    return read();
  }
}
