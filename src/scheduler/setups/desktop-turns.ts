import type { Executor } from "../executor.js";

/** Gives a set-up the desktop to itself, between two scripts of the UI lane. */
export class DesktopTurns {
  private runningScripts = 0;
  /** The set-ups that want the desktop. The first has it, or gets it when no script runs. */
  private readonly waiting: (() => void)[] = [];

  constructor(
    private readonly executor: Pick<Executor, "desktopEnvironments">,
    private readonly onFree: () => void,
  ) {}

  /** While a set-up has or awaits the desktop, the UI lane gets no script. */
  get isWanted(): boolean {
    return this.waiting.length > 0;
  }

  scriptStarted(): void {
    this.runningScripts++;
  }

  scriptEnded(): void {
    if (--this.runningScripts === 0) this.waiting[0]?.();
  }

  /** Resolves with the function that ends the turn. */
  take(): Promise<() => void> {
    const leave = (): void => {
      this.waiting.shift();
      (this.waiting[0] ?? this.onFree)();
    };
    return new Promise((resolve) => {
      if (this.waiting.push(() => resolve(leave)) === 1 && this.runningScripts === 0) resolve(leave);
    });
  }

  /** What a set-up must know to open the desktop, or why it cannot. */
  access(): { env: Record<string, string> | undefined } | { problem: string } {
    const [env, second] = this.executor.desktopEnvironments ?? [];
    if (!second) return { env };
    return { problem: "a set-up runs once, so it cannot prepare several desktops; use --desktops 1" };
  }
}
