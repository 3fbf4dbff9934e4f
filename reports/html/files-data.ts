// The data of the page of a replace or an undo: what was asked for, what an undo would take back, and each file's row.
import { Audience } from "../../src/files/privacy.js";
import { realPathIfAny } from "../../src/files/real-path.js";
import type { Excerpt } from "../../src/files/replace/excerpt.js";
import { type FileChange, fileChanges } from "../../src/store/file-changes.js";
import { type UndoState, undoStateOf } from "../../src/store/originals.js";
import { listRuns, type Run } from "../../src/store/runs.js";
import type { Store } from "../../src/store/store.js";

/** A replace as it was called. */
export interface ReplaceCall {
  /** One pair, or the first of a table. A table that not everyone may read has none. */
  pairs: [find: string, replacement: string][];
  table?: { file: string; count: number };
  flags: string[];
  paths: string[];
}

export interface FilesFacts {
  /** For an undo, the replace that it took back, unless that has been pruned or was itself an undo. */
  call?: ReplaceCall | undefined;
  undoes?: number;
  /** Absent for an undo, and for a replace that kept no originals. */
  undo?: UndoState;
}

export interface FileRow extends FileChange {
  /** The changed lines, as the replace wrote them. `private` if they would reach new readers through this page. */
  excerpt?: Excerpt | "private" | undefined;
}

function callOf(run: Run | undefined): ReplaceCall | undefined {
  if (run?.kind !== "replace") return undefined;
  const { find, replacement, pairs: file, pairCount, firstPairs = [], flags = [], paths = [] } = run.options;
  const call = { flags, paths } as Pick<ReplaceCall, "flags" | "paths">;
  if (file === undefined) return { ...call, pairs: [[String(find), String(replacement)]] };
  return {
    ...call,
    pairs: firstPairs as ReplaceCall["pairs"],
    table: { file: String(file), count: Number(pairCount) },
  };
}

export class FilesData {
  /** The run whose matches the page shows: this one, or the one that it took back. */
  private readonly replace: Run | undefined;
  /** False if the page lies where people can go who are kept out of the run's folder. */
  private readonly mayShowText: boolean;

  constructor(
    private readonly store: Store,
    private readonly run: Run,
    pageFolder: string,
  ) {
    const undoes = Number(run.options.undoes);
    this.replace =
      run.kind === "undo"
        ? listRuns(store, { before: undoes + 1, limit: 1 }).find(({ id }) => id === undoes)
        : run;
    // If the run's folder has moved away with its database, its permissions are unknown, and it counts as
    // private.
    this.mayShowText = new Audience(pageFolder).mayEnter(realPathIfAny(run.cwd));
  }

  facts(): FilesFacts {
    const { id, kind, options } = this.run;
    const call = callOf(this.replace);
    if (call?.table && !this.mayShowText) call.pairs = [];
    if (kind === "undo") return { call, undoes: Number(options.undoes) };
    return options.noUndo ? { call } : { call, undo: undoStateOf(this.store, id) };
  }

  *rows(): Generator<FileRow> {
    const undone = this.undoneExcerpts();
    for (const { excerpt: own, ...change } of fileChanges(this.store, this.run.id, { withExcerpts: true })) {
      const json = change.status === "changed" ? (own ?? undone.get(change.path)) : undefined;
      yield { ...change, excerpt: json && (this.mayShowText ? JSON.parse(json) : "private") };
    }
  }

  /** A forced undo may have overwritten more than the replace's lines, so it shows none. */
  private undoneExcerpts(): Map<string, string> {
    const { run, replace } = this;
    const excerpts = new Map<string, string>();
    if (run.kind !== "undo" || run.options.force || replace?.cwd !== run.cwd) return excerpts;
    for (const { path, excerpt } of fileChanges(this.store, replace.id, { withExcerpts: true })) {
      if (excerpt) excerpts.set(path, excerpt);
    }
    return excerpts;
  }
}
