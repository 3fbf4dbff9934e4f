// Takes turns between reading the program's windows and handing over the input that was heard meanwhile.
import { setTimeout as sleep } from "node:timers/promises";
import { waitAfterInput } from "../catching-up.js";
import type { Desktop, TopWindow } from "../desktop.js";
import { ignoreFailure, ignoreGone } from "../desktop-failure.js";
import { contains } from "../geometry.js";
import type { HeardInput, Observer } from "./observer.js";
import type { OwnWindows } from "./own-windows.js";
import { focusBy, type Reading, readWindow, targetsAt, unreadWindow } from "./reading.js";
import type { InputWatch, WatchOptions } from "./user-input.js";

const LISTEN_MS = 10;
/** How often the windows and menus are listed. A submenu opens without any input but the pointer's rest. */
const OUTLINE_MS = 40;
/** A program may change by itself, so it is read again after this pause, or after a few times as long as it took. */
const REFRESH_MS = 400;
const PAUSE_PER_READING_TIME = 3;

/** `isLate` is set if a window or menu had opened, closed or moved between the last reading and the input. */
type Queued = HeardInput & { readonly isLate: boolean };

/** Abandons a reading, as the program changes under it. */
class Overtaken extends Error {}

/** Whether an input may change the controls or move the focus. */
const isAction = (input: HeardInput): boolean => input.kind !== "key" || input.text === "";

const readingOf = (handle: number, readings: readonly Reading[]): Reading | undefined =>
  readings.find(({ view }) => view.window.handle === handle);

export class Watch implements InputWatch {
  readonly ended: Promise<void>;
  private isStopping = false;
  /** Input that was heard and is not handed over yet. */
  private readonly queue: Queued[] = [];
  /** Whether the program may still be busy with input that was handed over. */
  private mayBeBusy = false;
  /** The last reading of each window, front to back, and those of them that no action has outdated. */
  private readings: Reading[] = [];
  private current: Reading[] = [];
  /** The desktop's windows at the last reading. */
  private windows: TopWindow[] = [];
  private outline = { text: "", at: 0, isRead: false };
  /** The reading that the last press came with, if that was current. It also serves for the release. */
  private pressedIn: Reading | undefined;

  constructor(
    private readonly desktop: Desktop,
    private readonly own: OwnWindows,
    private readonly observer: Observer,
    private readonly options: WatchOptions,
  ) {
    this.ended = this.run().finally(() => observer.listener.close());
    // The caller may look at the failure later, through `stop`.
    this.ended.catch(() => {});
  }

  stop(): Promise<void> {
    this.isStopping = true;
    return this.ended;
  }

  private async run(): Promise<void> {
    while (!this.isStopping) {
      const startedAt = performance.now();
      if (!(await this.takeTurn())) await sleep(LISTEN_MS);
      else await this.rest(Math.max(REFRESH_MS, PAUSE_PER_READING_TIME * (performance.now() - startedAt)));
    }
    await this.observer.listener.flush();
    this.listen();
    await this.handOver(this.queue.splice(0), []);
  }

  /** Hands over the queue and reads the windows anew. False if the user or the program came in between. */
  private async takeTurn(): Promise<boolean> {
    const { queue } = this;
    await this.handOver(queue.splice(0, queue.findLastIndex(isAction) + 1), []);
    // Text waits for the new reading, which shows where it went even if the program moved the focus by itself.
    const typed = queue.splice(0);
    this.mayBeBusy ||= typed.length > 0;
    const read = await this.read();
    await this.handOver(typed, read?.fresh ?? []);
    if (!read) return false;
    const { fresh, windows } = read;
    const [front] = fresh;
    // Without any window the last readings stay, for the input that closed them.
    if (!front) return true;
    this.current = fresh;
    const known = [...fresh, ...this.readings];
    this.readings = this.own.list(windows).flatMap(({ handle }) => readingOf(handle, known) ?? []);
    this.windows = windows;
    if (queue.length === 0) await this.options.onView?.(front.view);
    return true;
  }

  private async read(): Promise<{ windows: TopWindow[]; fresh: Reading[] } | undefined> {
    let outline: string | undefined;
    const check = (maxAgeMs = OUTLINE_MS): void => {
      this.lookAround(maxAgeMs);
      if (this.queue.some(isAction) || (outline ?? this.outline.text) !== this.outline.text)
        throw new Overtaken();
    };
    this.desktop.interruptWith(check);
    try {
      const [front] = this.mayBeBusy ? this.own.list() : [];
      if (front) await waitAfterInput(front, sleep);
      this.mayBeBusy = false;
      check(0);
      outline = this.outline.text;
      const [windows, fresh] = [this.desktop.windows(), [] as Reading[]];
      for (const window of this.own.list(windows)) {
        const reading = await readWindow(this.desktop, this.observer, window).catch(ignoreFailure);
        if (reading) fresh.push(reading);
        // An open menu takes all input.
        if (reading?.popups.length) break;
      }
      await this.observer.listener.flush();
      check(0);
      this.outline.isRead ||= fresh.length > 0;
      return { windows, fresh };
    } catch (error) {
      if (error instanceof Overtaken) return undefined;
      throw error;
    } finally {
      this.desktop.interruptWith(() => {});
    }
  }

  private async rest(limitMs: number): Promise<void> {
    const [deadline, { text }] = [performance.now() + limitMs, this.outline];
    do {
      await sleep(LISTEN_MS);
      this.lookAround(OUTLINE_MS);
    } while (
      !this.isStopping &&
      this.queue.length === 0 &&
      this.outline.text === text &&
      performance.now() < deadline
    );
  }

  /** Takes the new input, and lists the windows and menus unless that was done within `maxAgeMs`. */
  private lookAround(maxAgeMs: number): void {
    const isDue = performance.now() - this.outline.at >= maxAgeMs;
    const text = isDue ? this.own.outline() : undefined;
    // The input that caused a change has been heard by now, and is not late.
    this.listen();
    if (text === undefined) return;
    this.outline = { text, at: performance.now(), isRead: this.outline.isRead && text === this.outline.text };
  }

  private listen(): void {
    for (const input of this.observer.listener.take())
      this.queue.push({ ...input, isLate: !this.outline.isRead });
  }

  /** `later` holds readings that were made after this input, with no action in between. */
  private async handOver(inputs: Queued[], later: Reading[]): Promise<void> {
    for (const input of inputs) {
      const { window, isLate, ...raw } = input;
      const reading = await this.readingFor(input, later);
      if (!reading) continue;
      const { view, popups } = reading;
      // A key for a window that has gone unseen must not pass for one to the window behind it.
      const mayBeElsewhere = input.kind === "key" && window !== view.window.handle && popups.length === 0;
      const isViewCurrent =
        (this.current.includes(reading) && !isLate && !mayBeElsewhere) ||
        (input.kind === "release" && reading === this.pressedIn);
      if (input.kind === "press") this.pressedIn = isViewCurrent ? reading : undefined;
      if (isAction(input)) [this.current, this.mayBeBusy] = [[], true];
      const witnesses = [isViewCurrent ? reading : undefined, readingOf(window, later)];
      await this.options.onInput({
        ...raw,
        view,
        windows: this.windows,
        isViewCurrent,
        ...(await targetsAt(reading, input.point)),
        ...focusBy(input.kind === "key" ? witnesses : []),
      });
    }
  }

  /** Undefined only if the program has never shown a window for long enough to be seen. */
  private async readingFor(
    { window, kind, point }: HeardInput,
    later: Reading[],
  ): Promise<Reading | undefined> {
    const { readings } = this;
    const known =
      readingOf(window, [...readings, ...later]) ?? this.current.find(({ popups }) => popups.length > 0);
    if (known) return known;
    const open = this.own.list();
    const unread = open.find(({ handle }) => handle === window) ?? (readings[0] ? undefined : open[0]);
    if (unread) return (await unreadWindow(unread).catch(ignoreGone)) ?? readings[0];
    const isUnder = ({ view, popups }: Reading): boolean =>
      kind !== "key" && [view.bounds.outer, ...popups].some((rect) => contains(rect, point));
    return readings.find(isUnder) ?? readings[0];
  }
}
