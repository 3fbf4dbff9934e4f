import { setTimeout as sleep } from "node:timers/promises";
import type { ClickKind } from "../desktop.js";
import type { Point } from "../geometry.js";
import type { Chord } from "../keys.js";
import type { Waiter } from "../waiter.js";
import type { Connection } from "./connection.js";
import { Keyboard } from "./keyboard.js";
import * as xcb from "./xcb.js";

const BUTTON_PRESS = 4;
const BUTTON_RELEASE = 5;
const MOTION = 6;
const BUTTONS = { left: 1, right: 3, wheelUp: 4, wheelDown: 5 } as const;
const GRAB_ASYNC = 1;
const NEW_LAYOUT_MS = 10;
const DRAG_STEPS = 10;
const DRAG_STEP_MS = 15;

/** The real mouse and keyboard, through the XTEST extension. */
export class Input {
  private lastUsed = Number.NEGATIVE_INFINITY;
  private hasPressedKeys = false;

  constructor(
    private readonly x: Connection,
    private readonly waiter: Waiter,
  ) {}

  /** Waits until the last input is `milliseconds` old, and tells whether it had to wait. */
  async restFor(milliseconds: number): Promise<boolean> {
    const hasRested = (): boolean => performance.now() >= this.lastUsed + milliseconds;
    return !hasRested() && this.waiter.until(hasRested, milliseconds * 2);
  }

  /** Whether a program holds the mouse for itself, as it does for a menu but not for a tooltip. */
  isMouseGrabbed(): boolean {
    const { x } = this;
    const status = x.ask(xcb.grabPointer, 0, x.root, 0, GRAB_ASYNC, GRAB_ASYNC, 0, 0, 0).readUInt8(1);
    x.tell(xcb.ungrabPointer, 0);
    x.sync();
    return status !== 0;
  }

  click(point: Point, kind: ClickKind): void {
    this.tap(point, kind === "right" ? BUTTONS.right : BUTTONS.left, kind === "double" ? 2 : 1);
  }

  scroll(point: Point, steps: number): void {
    this.tap(point, steps < 0 ? BUTTONS.wheelUp : BUTTONS.wheelDown, Math.abs(steps));
  }

  /** Drags in steps, as programs start a drag only once the pointer has gone some way. */
  async drag(from: Point, to: Point, catchUp: () => Promise<void>): Promise<void> {
    this.begin();
    this.moveTo(from);
    this.button(BUTTON_PRESS, BUTTONS.left);
    try {
      for (let step = 1; step <= DRAG_STEPS; step++) {
        await catchUp();
        await sleep(DRAG_STEP_MS);
        const along = (start: number, end: number): number =>
          Math.round(start + ((end - start) * step) / DRAG_STEPS);
        this.moveTo({ x: along(from.x, to.x), y: along(from.y, to.y) });
      }
      await catchUp();
      await sleep(DRAG_STEP_MS);
    } finally {
      this.button(BUTTON_RELEASE, BUTTONS.left);
      this.end();
    }
  }

  /** Presses the chords in turn, with `pace` after each. */
  async press(
    chords: Chord[],
    catchUp: () => Promise<void>,
    pace?: (index: number) => Promise<void>,
  ): Promise<void> {
    this.begin();
    this.hasPressedKeys = true;
    const keyboard = new Keyboard(this.x);
    keyboard.toggleCapsLockIfItWasOn();
    try {
      for (const [index, chord] of chords.entries()) {
        const keycodes = new Set(chord.flatMap((key) => keyboard.keycodesFor(key)));
        const hasNewKey = keyboard.takeChange();
        if (hasNewKey) {
          // The program has to fetch the new layout first.
          await catchUp();
          await sleep(NEW_LAYOUT_MS);
          await catchUp();
        }
        keyboard.tap([...keycodes]);
        this.x.sync();
        if (hasNewKey) await catchUp();
        await pace?.(index);
      }
    } finally {
      keyboard.toggleCapsLockIfItWasOn();
      this.end();
    }
  }

  restoreLayout(): void {
    if (!this.hasPressedKeys) return;
    new Keyboard(this.x).giveBack();
    this.x.sync();
  }

  private tap(point: Point, button: number, times: number): void {
    this.begin();
    this.moveTo(point);
    for (let count = 0; count < times; count++) {
      for (const type of [BUTTON_PRESS, BUTTON_RELEASE]) this.button(type, button);
    }
    this.end();
  }

  private moveTo({ x, y }: Point): void {
    this.x.tell(xcb.fakeInput, MOTION, 0, 0, this.x.root, x, y, 0);
    this.x.sync();
  }

  private button(type: number, button: number): void {
    this.x.tell(xcb.fakeInput, type, button, 0, 0, 0, 0, 0);
  }

  /** Checks for XTEST first, as libxcb closes the connection on a request for a missing extension. */
  private begin(): void {
    if (!this.x.hasExtension("XTEST"))
      throw new Error("the X server takes no input from programs; enable XTEST");
  }

  private end(): void {
    this.x.sync();
    this.lastUsed = performance.now();
  }
}
