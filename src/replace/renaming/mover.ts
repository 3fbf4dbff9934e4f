// Makes the moves of a replace, and takes them back for an undo.
import path from "node:path";
import { setImmediate, setTimeout } from "node:timers/promises";
import { withFileLockInBulk } from "../../files/writing/file-lock.js";
import { exists, NameTakenError, renameToNewName } from "../../files/writing/rename-new.js";
import type { FileOutcome } from "../../store/file-changes.js";
import type { Move, StoredMove } from "../../store/moves.js";
import type { ReplaceWriter } from "../../store/replace-writer.js";
import { describeError } from "../../text/errors.js";
import { DELETED_SINCE } from "../plan-restore.js";
import type { SharedState } from "../shared-state.js";
import { ASIDE_ENDING } from "./new-names.js";
import { NEW_NAME_TAKEN } from "./plan-renames.js";

export const OLD_NAME_TAKEN = "its old name is taken";
const NAME_NOT_RESTORED = "a name on its path could not be restored";
/** After this many moves, the main thread answers signals and sends a heartbeat. */
const MOVES_AT_ONCE = 500;

export class Mover {
  /** The files that have a temporary name during a swap, each with the path that it came from. */
  private readonly aside = new Map<string, string>();
  /** Both paths of each move that failed or was not tried. What lies at or below them is not touched. */
  private readonly unsettled = new Set<string>();

  constructor(
    private readonly writer: ReplaceWriter,
    private readonly shared: SharedState,
    private readonly settle: (outcome: FileOutcome) => void,
  ) {}

  async rename(steps: Move[][]): Promise<void> {
    for (const [number, step] of steps.entries()) {
      if (this.mayStop) return;
      // A move whose new name is taken must not be stored: after a kill, it would look like one that was made.
      const possible = step.filter((move) => {
        if (this.unsettled.has(move.from)) return false;
        if (exists(move.to)) this.fail(move, NEW_NAME_TAKEN);
        return !this.unsettled.has(move.from);
      });
      this.announce(possible);
      await this.make(this.writer.storeMoves(number, possible), NEW_NAME_TAKEN, (id, isMade) => {
        if (!isMade) this.writer.dropMove(id);
      });
    }
  }

  /** Undoes stored moves. With `force`, the move of a file that is gone counts as undone. */
  async takeBack(steps: StoredMove[][], force: boolean): Promise<void> {
    for (const step of steps) {
      if (this.mayStop) return;
      const possible = step.filter((move) => {
        if (this.isUnsettled(move.from) || this.isUnsettled(move.to)) this.fail(move, NAME_NOT_RESTORED);
        else if (exists(move.from)) return true;
        else if (force || exists(move.to)) this.writer.dropMove(move.id);
        else this.fail(move, DELETED_SINCE);
        return false;
      });
      // This commit also drops the previous step's moves. Once this step is made, the names no longer show
      // that they were undone.
      this.announce(possible);
      this.writer.flush();
      await this.make(possible, OLD_NAME_TAKEN, (id, isMade) => {
        if (isMade) this.writer.dropMove(id);
      });
    }
    this.writer.flush();
  }

  /** Fails a file whose path, after `takeBack`, may still be another file's. */
  failIfUnsettled(file: string): boolean {
    if (!this.isUnsettled(file)) return false;
    if (!this.unsettled.has(file)) this.settle({ status: "failed", path: file, reason: NAME_NOT_RESTORED });
    return true;
  }

  private isUnsettled(file: string): boolean {
    if (this.unsettled.size === 0) return false;
    const folder = path.dirname(file);
    return this.unsettled.has(file) || (folder !== file && this.isUnsettled(folder));
  }

  /** A stop waits until no file has a temporary name. */
  private get mayStop(): boolean {
    return this.shared.isStopping && this.aside.size === 0;
  }

  private outcomeOf({ from, to }: Move): FileOutcome {
    return { status: "renamed", path: this.aside.get(from) ?? from, newName: path.basename(to) };
  }

  private announce(moves: Move[]): void {
    this.writer.announce(moves.map((move) => [this.outcomeOf(move), { leaves: path.basename(move.from) }]));
  }

  private async make(
    moves: StoredMove[],
    ifTaken: string,
    onEach: (id: number, isMade: boolean) => void,
  ): Promise<void> {
    for (const [index, move] of moves.entries()) {
      onEach(move.id, await this.tryMove(move, ifTaken));
      if (index % MOVES_AT_ONCE > 0) continue;
      this.writer.commitIfDue();
      await setImmediate();
    }
    this.writer.announce([]);
  }

  private async tryMove(move: Move, ifTaken: string): Promise<boolean> {
    const { from, to } = move;
    try {
      await withFileLockInBulk(from, setTimeout, () => renameToNewName(from, to));
    } catch (error) {
      this.fail(
        move,
        error instanceof NameTakenError ? ifTaken : `it cannot be renamed: ${describeError(error)}`,
      );
      return false;
    }
    const outcome = this.outcomeOf(move);
    if (to.endsWith(ASIDE_ENDING)) this.aside.set(to, from);
    else if (outcome.path !== to) this.settle(outcome);
    this.aside.delete(from);
    return true;
  }

  private fail({ from, to }: Move, reason: string): void {
    const isKnown = this.unsettled.has(from);
    this.unsettled.add(from).add(to);
    this.aside.delete(from);
    if (!isKnown) this.settle({ status: "failed", path: from, reason });
  }
}
