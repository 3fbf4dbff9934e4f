import type { FileLine } from "../../results/results.js";
import { ScriptError } from "../script-error.js";
import type { LoopRange } from "./script.js";

/** What a loop such as FOR.Lines walks through. */
export interface Cursor {
  /** Sets the loop's variables for the next round, or answers false. A promise only if it has to wait. */
  next(): boolean | Promise<boolean>;
  /** Called once, however the loop is left. */
  close?(): void;
  /** The line of the data file that this round is about, for failures. */
  position?(): FileLine | undefined;
}

export interface OpenLoop extends LoopRange {
  cursor: Cursor;
  /** How many calls were under way when the loop began. */
  depth: number;
  outer: OpenLoop | undefined;
}

/** The loops with a cursor that are under way. */
export class Loops {
  innermost: OpenLoop | undefined;

  open(cursor: Cursor, { start, end }: LoopRange, depth: number): void {
    this.innermost = { cursor, start, end, depth, outer: this.innermost };
  }

  /** The loop that a NEX. continues. Loops that are still open inside it are closed. */
  resume(start: number): OpenLoop {
    const loop = this.innermost;
    return loop?.start === start ? loop : this.unwindTo(start);
  }

  private unwindTo(start: number): OpenLoop {
    const loop = this.findLoop((each) => each.start === start);
    if (!loop) throw new ScriptError("NEX. was reached by a jump into its loop, past the FOR.");
    this.closeWhile((each) => each !== loop);
    return loop;
  }

  closeInnermost(): void {
    const loop = this.innermost;
    this.innermost = loop?.outer;
    loop?.cursor.close?.();
  }

  closeWhile(isLeft: (loop: OpenLoop) => boolean): void {
    while (this.innermost && isLeft(this.innermost)) this.closeInnermost();
  }

  closeDeeperThan(depth: number): void {
    while (this.innermost && this.innermost.depth > depth) this.closeInnermost();
  }

  private findLoop(isWanted: (loop: OpenLoop) => boolean): OpenLoop | undefined {
    let loop = this.innermost;
    while (loop && !isWanted(loop)) loop = loop.outer;
    return loop;
  }

  /** The innermost open cursor of a class, even if its loop was begun in a calling subroutine. */
  find<Kind extends Cursor>(kind: abstract new (...args: never[]) => Kind): Kind | undefined {
    let loop = this.innermost;
    while (loop && !(loop.cursor instanceof kind)) loop = loop.outer;
    return loop?.cursor as Kind | undefined;
  }

  dataPosition(): FileLine | undefined {
    return this.findLoop(({ cursor }) => cursor.position?.() !== undefined)?.cursor.position?.();
  }
}
