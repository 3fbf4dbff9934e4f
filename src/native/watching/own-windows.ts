import type { Desktop, TopWindow } from "../desktop.js";
import { ignoreGone } from "../desktop-failure.js";
import type { Owns, System } from "./observer.js";

/** Tells the program's windows from the others. */
export class OwnWindows {
  /** Whether each open window is the program's, by handle and process. */
  private ownership = new Map<string, boolean>();
  private readonly processes = new Set<number>();
  private lastOutline = "";

  constructor(
    private readonly desktop: Desktop,
    private readonly isRunningMember: Owns,
    private readonly isPopup: System["isPopup"],
  ) {}

  /** It also holds for a process that the input has just ended. */
  readonly owns: Owns = (pid) => this.processes.has(pid) || this.isRunningMember(pid);

  /** The program's windows, front to back. */
  list(all: readonly TopWindow[] = this.desktop.windows()): TopWindow[] {
    const known = this.ownership;
    this.ownership = new Map();
    return all.filter((window) => {
      const { handle, pid } = window;
      const key = `${handle} ${pid}`;
      const isOwn = known.get(key) ?? (pid !== undefined && this.noteProcess(pid));
      this.ownership.set(key, isOwn);
      return isOwn && !this.isPopup?.(window);
    });
  }

  /** A text that changes when one of the windows or menus opens, closes or moves. */
  outline(): string {
    const areasOf = (window: TopWindow): unknown => {
      try {
        return [window.handle, window.surfaces()];
      } catch (error) {
        return ignoreGone(error);
      }
    };
    // A list misses windows if they change their order meanwhile, so a change counts only if it is seen twice.
    const describe = (): string => JSON.stringify(this.list().map(areasOf));
    if (describe() !== this.lastOutline) this.lastOutline = describe();
    return this.lastOutline;
  }

  /** Asks anew for each new window, as another program may have got the number of one that ended. */
  private noteProcess(pid: number): boolean {
    if (this.isRunningMember(pid)) this.processes.add(pid);
    else this.processes.delete(pid);
    return this.processes.has(pid);
  }
}
