// Turns the inputs to a program into steps. A later input may replace earlier steps, as a pick from a menu does with
// the clicks that opened it.
import { MAX_SCROLL_STEPS } from "../interpreter/commands/desktop/mouse.js";
import { ignoreUnreadable } from "../interpreter/commands/desktop/search/matching.js";
import type { TopWindow } from "../native/desktop.js";
import { contains, formatRect, heightOf, type Rect, widthOf } from "../native/geometry.js";
import type { UserInput, WindowView } from "../native/watching/user-input.js";
import type { Sight } from "./by-sight.js";
import { CHECK_KEYS, checkStep } from "./check-step.js";
import { type ButtonInput, type Gesture, Gestures } from "./gestures.js";
import * as mouse from "./mouse-steps.js";
import { leftOut, type Step, stepFor, TOO_FAST } from "./steps.js";
import { isOneOf } from "./targets.js";
import { chordOf, Typing } from "./typing.js";

/** The clicks that open a menu are mostly replaced, so no time is spent on reading their text. */
const NO_SIGHT: Sight = async () => undefined;

export class Recording {
  readonly steps: Step[] = [];
  private readonly gestures = new Gestures();
  private readonly typing = new Typing(this.steps);
  private lastTime: number | undefined;
  private lastClick: { input: ButtonInput; step: Step } | undefined;
  private lastScroll: { over: unknown; steps: number; step: Step } | undefined;
  /** Typing may have enabled a control that these show as disabled. */
  private readonly typedInto = new WeakSet<WindowView>();
  /** The window as it was when the user took hold of its frame. */
  private beforeFrameUse: UserInput | undefined;

  constructor(private readonly sight: Sight) {}

  async add(input: UserInput): Promise<void> {
    const isButton = input.kind === "press" || input.kind === "release";
    const gestures = isButton ? this.gestures.add(input) : this.gestures.flush();
    for (const gesture of gestures) await this.addGesture(gesture);
    if (isButton) return;
    await this.asStep(input, async () => {
      if (input.kind === "wheel") await this.addScroll(input, input.steps);
      else if (input.kind === "key" && chordOf(input) === CHECK_KEYS)
        this.steps.push(await checkStep(input, this.sight));
      else if (input.kind === "key") {
        this.typedInto.add(input.view);
        await this.typing.add(input);
      }
    });
  }

  /** With a window that has been read anew, after all input so far. */
  async review(view: WindowView): Promise<void> {
    await this.typing.review(view);
    const before = this.beforeFrameUse;
    if (before?.view.window.handle !== view.window.handle) return;
    const sizeOf = (rect: Rect): string => `${widthOf(rect)}x${heightOf(rect)}`;
    if (sizeOf(before.view.bounds.outer) === sizeOf(view.bounds.outer)) return;
    const step = stepFor(before, {
      target: "any",
      statements: [`WIN.Move|${formatRect(view.bounds.outer)}`],
    });
    if (this.steps.at(-1)?.statements[0]?.startsWith("WIN.Move")) this.steps.pop();
    this.steps.push({ ...step, comment: "the window was given another size, here in pixels of the screen" });
    this.beforeFrameUse = { ...before, view };
  }

  /** `open` are the windows that are left, unless it was not the user who closed the others. */
  async finish(open: readonly TopWindow[] | undefined): Promise<void> {
    for (const gesture of this.gestures.flush()) await this.addGesture(gesture);
    this.typing.finish();
    if (open) this.noteClosing(open);
  }

  private async asStep(input: UserInput, addSteps: () => Promise<void>): Promise<void> {
    this.noteClosing([input.view.window, ...input.windows]);
    const count = this.steps.length;
    await addSteps();
    const added = this.steps[count];
    if (added) added.waitedMs = input.time - (this.lastTime ?? input.time);
    this.lastTime = input.time;
  }

  private noteClosing(open: readonly TopWindow[]): void {
    const last = this.steps.at(-1);
    if (last && !open.some(({ handle }) => handle === last.window.handle)) last.windowsAfterClosing ??= open;
  }

  private addGesture(gesture: Gesture): Promise<void> {
    const { input } = gesture;
    return this.asStep(input, async () => {
      this.beforeFrameUse = mouse.isOnFrame(input) ? input : undefined;
      const step = await this.stepOf(gesture);
      if (!step) return;
      const isGuess = !input.isViewCurrent && step.statements.length > 0 && !this.beforeFrameUse;
      if (isGuess && (gesture.kind === "drag" || gesture.count === 1)) step.problem ??= TOO_FAST;
      this.steps.push(step);
      this.lastClick = { input, step };
    });
  }

  private async stepOf(gesture: Gesture): Promise<Step | undefined> {
    const { input } = gesture;
    const { button, modifiers, control, menuEntry } = input;
    if (button === "middle") return leftOut(input, "use of the middle mouse button");
    if (button === "other") return this.leftOutOnce(input, "a further mouse button, or the wheel sideways");
    if (modifiers.length > 0)
      return leftOut(input, `a ${gesture.kind} with ${modifiers.join("+")} held down`);
    if (mouse.isOnFrame(input)) return mouse.frameStep(input, gesture.kind === "click" && button === "left");
    const count = gesture.kind === "click" ? gesture.count : 1;
    if (count === 1 && this.isBesidePopup(input) && this.closePopup(input)) return undefined;
    if (!menuEntry && (await this.isOnDisabled(input)))
      return leftOut(input, `a ${gesture.kind} on a control that was disabled`);
    // A hand that slips within a button or a menu's entry has still clicked it.
    const isWhole = control && (menuEntry ?? isOneOf(control, "Button", "ComboBox"));
    if (gesture.kind === "drag" && !(isWhole && contains(control.rect, gesture.to)))
      return button === "left"
        ? mouse.dragStep(input, gesture.to)
        : leftOut(input, "a drag with the right button");
    if (button === "right") return mouse.clickStep(input, "WIN.RightClick", this.sight);
    if (count > 1 && !isWhole && !menuEntry) return this.repeatedClick(input, count);
    return (await this.pickStep(input)) ?? this.clickStep(input);
  }

  /** For a click in a menu, or in the list of a combo box. */
  private async pickStep(input: ButtonInput): Promise<Step | undefined> {
    const { menuEntry, item, isInPopup } = input;
    if (item && isInPopup && isOneOf(item.holder, "ComboBox")) {
      const step = await mouse.selectStep(input, item);
      return step && { ...step, ...this.dropOpening("list") };
    }
    // If keys have opened a menu of the bar, `WIN.Menu` would look for the whole path in that.
    const hasWholePath = menuEntry?.isInContextMenu || !isInPopup || this.steps.at(-1)?.opens === "menu";
    if (!menuEntry || !hasWholePath) return undefined;
    if (!menuEntry.isEnabled)
      return { ...leftOut(input, `a click on the disabled item "${menuEntry.path.at(-1)}"`), opens: "menu" };
    if (menuEntry.hasSubmenu)
      return { ...(await mouse.clickStep(input, "WIN.Click", NO_SIGHT)), opens: "menu" };
    return { ...mouse.menuStep(input, menuEntry), ...this.dropOpening("menu") };
  }

  private async clickStep(input: ButtonInput): Promise<Step> {
    const { control, item, view, point, isInPopup } = input;
    const meant =
      (control && (await mouse.tickStep(input, control))) ?? (item && (await mouse.selectStep(input, item)));
    if (meant) return meant;
    const step = await mouse.clickStep(input, "WIN.Click", this.sight);
    const isOnCombo = view.controls.some((each) => isOneOf(each, "ComboBox") && contains(each.rect, point));
    const opensList = isOnCombo && !isInPopup && !(control && isOneOf(control, "Edit"));
    return opensList ? { ...step, opens: "list" } : step;
  }

  /** The first click may have changed the window, so the step is made of that one. */
  private async repeatedClick(input: ButtonInput, count: number): Promise<Step | undefined> {
    const first = this.lastClick;
    if (count > 2)
      return leftOut(input, "a third click in a row; to select a line, use WIN.Keys|home shift+end");
    if (!first || first.step !== this.steps.at(-1) || first.input.menuEntry) return this.clickStep(input);
    // The first click was left out, and its comment serves for both.
    if (first.step.statements.length === 0) return undefined;
    this.steps.pop();
    const step = await mouse.clickStep(first.input, "WIN.DoubleClick", this.sight);
    return { ...first.step, comment: undefined, ...step };
  }

  private async isOnDisabled({ control, view, isViewCurrent }: UserInput): Promise<boolean> {
    if (!control || !isViewCurrent || this.typedInto.has(view)) return false;
    return (await control.isEnabled().catch(ignoreUnreadable)) === false;
  }

  /** A tooltip can be a popup too, but it takes no click. So only one that the last step has opened counts. */
  private isBesidePopup({ view, isViewCurrent, isInPopup, menuEntry }: UserInput): boolean {
    const last = this.steps.at(-1);
    const wasOpened = last?.opens ?? last?.statements[0]?.startsWith("WIN.RightClick");
    return Boolean(wasOpened) && view.surfaces.length > 1 && isViewCurrent && !isInPopup && !menuEntry;
  }

  /** Tells whether the click has done nothing else. Windows passes on the one that closes a menu. */
  private closePopup(input: UserInput): boolean {
    const opened = this.steps.at(-1)?.opens;
    const comment = "this closes the menu, as a click beside it did";
    if (opened) this.dropOpening(opened);
    if (this.steps.at(-1)?.statements[0]?.startsWith("WIN.RightClick"))
      this.steps.push(stepFor(input, { statements: ["WIN.Keys|esc"], comment }));
    return process.platform !== "win32" || opened === "list";
  }

  /** Gives what the step that replaces them takes over. */
  private dropOpening(kind: Step["opens"]): Pick<Step, "waitedMs"> {
    const [first] = this.steps.splice(this.steps.findLastIndex(({ opens }) => opens !== kind) + 1);
    return { waitedMs: first?.waitedMs ?? 0 };
  }

  /** A wheel gives many inputs in a row, for which one comment serves. */
  private leftOutOnce(input: UserInput, what: string): Step | undefined {
    const step = leftOut(input, what);
    return this.steps.at(-1)?.problem === step.problem ? undefined : step;
  }

  private async addScroll(input: UserInput, steps: number): Promise<void> {
    if (input.modifiers.length > 0) {
      const step = this.leftOutOnce(input, `the wheel with ${input.modifiers.join("+")} held down`);
      if (step) this.steps.push(step);
      return;
    }
    // `WIN.Select` scrolls to its item by itself.
    if (input.isInPopup && this.steps.at(-1)?.opens === "list") return;
    const last = this.lastScroll;
    const step = await mouse.scrollStep(input, steps);
    const over = typeof step.target === "object" ? step.target.identity : input.view.window.handle;
    const joins = last && last.step === this.steps.at(-1) && last.over === over && last.steps * steps > 0;
    if (joins && Math.abs(last.steps + steps) <= MAX_SCROLL_STEPS) {
      last.steps += steps;
      last.step.statements = [`WIN.Scroll|${last.steps}`];
      return;
    }
    this.steps.push(step);
    this.lastScroll = { over, steps, step };
  }
}
