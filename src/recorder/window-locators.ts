// A window's title often changes, as with the name of its document. So its search is chosen with all steps in view.
import {
  type Locator,
  locatorFor,
  loosePattern,
  searchText,
} from "../interpreter/commands/desktop/search/locator.js";
import { matcherFor } from "../interpreter/commands/desktop/search/search-pattern.js";
import type { TopWindow } from "../native/desktop.js";
import type { Step } from "./steps.js";

const BETWEEN_PARTS = / [-–—] /;

/** A title without what another run is likely to change: its folder, and the mark of unsaved changes. */
function lastingTitle(title: string): string {
  const withoutFolder = title.replace(/\s*\((?:[a-z]:|~)?[\\/].*\)$/i, "").replace(/^.*[\\/](?=.)/, "");
  return withoutFolder.replace(/^\*|\*$/g, "").trim();
}

export class WindowLocators {
  private readonly titles = new Map<number, Set<string>>();

  constructor(
    steps: readonly Step[],
    private readonly programId: number | undefined,
  ) {
    for (const { handle, title } of steps.flatMap(({ window, windows }) => [window, ...windows]))
      this.titles.set(handle, (this.titles.get(handle) ?? new Set<string>()).add(title));
  }

  /** The letters and parameters that find `window` among `open`. */
  search(window: TopWindow, open: readonly TopWindow[], waitSeconds?: number): string {
    return searchText(this.locator(window, open), { isOfProgram: this.isOfProgram(window), waitSeconds });
  }

  /** A search that finds `window` and none of `left`, if there is one. */
  absence(window: TopWindow, left: readonly TopWindow[]): string | undefined {
    return this.locator(window, left).count === 1 ? this.search(window, left) : undefined;
  }

  /** A search that waits for the title that `window` has now, if that differs from `earlier`. */
  newTitle(window: TopWindow, earlier: string): string | undefined {
    const title = lastingTitle(window.title);
    if (title === "" || title === lastingTitle(earlier)) return undefined;
    const locator = { pattern: loosePattern(title), nth: 1, count: 1 };
    return searchText(locator, { isOfProgram: this.isOfProgram(window) });
  }

  private isOfProgram({ pid }: TopWindow): boolean {
    return pid === this.programId;
  }

  private titlesOf({ handle, title }: TopWindow): string[] {
    return [title, ...(this.titles.get(handle) ?? [])];
  }

  private locator(window: TopWindow, open: readonly TopWindow[]): Locator {
    // Only the program's own process has a name in scripts. The windows of its descendants go by their class.
    const isOfProgram = this.isOfProgram(window);
    const [className] = window.classNames;
    const alike = open.filter((each) =>
      isOfProgram ? each.pid === window.pid : each.classNames[0] === className,
    );
    const rivals = alike.filter(({ handle }) => handle !== window.handle);
    const alone = { ...(!isOfProgram && className !== "" && { className }), nth: 1, count: 1 };

    const title = lastingTitle(window.title);
    const parts = [...title.split(BETWEEN_PARTS).slice(-1), title].filter(Boolean).map(loosePattern);
    const distinct = parts.filter(
      (part) => !rivals.flatMap((each) => this.titlesOf(each)).some(matcherFor(part)),
    );
    const lasting = distinct.find((part) => this.titlesOf(window).every(matcherFor(part)));
    if (lasting !== undefined) return { ...alone, pattern: lasting };
    if (rivals.length === 0 && (isOfProgram || className !== "")) return alone;
    if (distinct[0] !== undefined) return { ...alone, pattern: distinct[0] };

    const sought = { widget: window, texts: [window.title], names: [] };
    const all = alike.map((each) =>
      each.handle === window.handle ? sought : { widget: each, texts: [each.title], names: [] },
    );
    return locatorFor(sought, all.includes(sought) ? all : [sought, ...all], window.title);
  }
}
