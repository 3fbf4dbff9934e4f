import type { Desktop } from "../native/desktop.js";

/** Opens the desktop at first use and remembers the answer, so that a missing one is found out once. */
export class DesktopConnection {
  private opening: Promise<Desktop> | undefined;

  get(): Promise<Desktop> {
    this.opening ??= import("../native/open-desktop.js").then(({ openDesktop }) => openDesktop(process.env));
    return this.opening;
  }

  async close(): Promise<void> {
    const desktop = await this.opening?.catch(() => undefined);
    this.opening = undefined;
    await desktop?.close();
  }
}
