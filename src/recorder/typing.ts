// Makes steps of keys. Characters join into one `WIN.Type`, and other keys into one `WIN.Keys`.
//
// Keys can outrun the reading of a window, so that nobody knows whether they went to a password field. Such a text is
// doubtful. It is written only once a control shows it, and is otherwise taken for a password.
import { ignoreUnreadable } from "../interpreter/commands/desktop/search/matching.js";
import { asParameter, canBeParameter } from "../interpreter/syntax/spelling.js";
import type { SeenControl, UserInput, WindowView } from "../native/watching/user-input.js";
import { SecretNames } from "./secret-names.js";
import { leftOut, type Step, stepFor, type Target } from "./steps.js";
import { controlTarget, isOneOf, textOf } from "./targets.js";

export type KeyInput = Extract<UserInput, { kind: "key" }>;

/** A step that later keys may join. */
interface Run {
  step: Step;
  first: KeyInput;
  kind: "text" | "doubtful" | "password" | "keys";
  /** Characters, or chords. None are kept of a password. */
  parts: string[];
}

/** In a password field they only correct the password, and would tell of its length. */
const EDITING_KEYS = /^((ctrl|shift)\+)*(backspace|delete|left|right|home|end)$/;
const MAY_BE_PASSWORD =
  "this window does not say what is a password; if you typed one, put a secret in its place";
const TAKEN_FOR_PASSWORD = "this was typed before mrl had read the window, and is taken for a password";
const KEY_NAMES: Readonly<Record<string, string>> = { "+": "plus", " ": "space" };

export function chordOf({ modifiers, key }: KeyInput): string | undefined {
  const held = (["ctrl", "alt", "win", "shift"] as const).filter((name) => modifiers.includes(name));
  return key && [...held, KEY_NAMES[key] ?? key].join("+");
}

/** `#pid#` would be the process id, so it is typed in two parts. A no-break space needs something after it. */
function typeStatements(text: string): string[] {
  return text
    .split(/(?<=#)(?=pid#)/i)
    .flatMap((part) =>
      canBeParameter(part)
        ? `WIN.Type|${asParameter(part)}`
        : [`WIN.Type|${asParameter(`${part} `)}`, "WIN.Keys|backspace"],
    );
}

export class Typing {
  /** The runs since the last input that was no key, or that went to another control. */
  private runs: Run[] = [];
  private readonly doubtful = new Set<Run>();
  private readonly secrets = new SecretNames();
  private readonly warnedWindows = new Set<number>();
  /** The processes that publish controls. A window of theirs that shows none just could not be read yet. */
  private readonly publishing = new Set<number | undefined>();

  constructor(private readonly steps: Step[]) {}

  async add(input: KeyInput): Promise<void> {
    const last = this.lastRun(input);
    const chord = chordOf(input);
    // A space that is not part of a text presses a button.
    const isPress = input.text === " " && (last?.kind ?? "keys") === "keys" && !mayBeInField(input);
    if (input.text !== "" && !isPress) await this.addText(input, last);
    else if (!chord) this.steps.push(leftOut(input, "a key that has no name in WIN.Keys"));
    else if (last?.kind === "doubtful" && chord === "backspace" && last.parts.length > 1) last.parts.pop();
    else if (last?.kind !== "password" || !EDITING_KEYS.test(chord)) {
      const { parts, step } = last?.kind === "keys" ? last : await this.begin(input, "keys");
      parts.push(chord);
      step.statements = [`WIN.Keys|${asParameter(parts.join(" "))}`];
    }
  }

  /** With a window that has been read anew. */
  async review(view: WindowView): Promise<void> {
    if (view.controls.length > 0) this.publishing.add(view.window.pid);
    for (const run of this.doubtful) {
      const { handle, pid } = run.step.window;
      if (this.isBlind(view) && pid === view.window.pid) this.spellBlindly(run);
      else if (handle !== view.window.handle || view.controls.length === 0) continue;
      else if (await isShown(run, view)) this.spell(run);
      else this.takeForPassword(run);
    }
    await this.foldCorrections();
  }

  finish(): void {
    for (const run of this.doubtful) this.takeForPassword(run);
  }

  private async addText(input: KeyInput, last: Run | undefined): Promise<void> {
    const kind = this.kindOf(input);
    if (last?.kind === "password" && kind !== "text") return;
    const joins = last?.kind === "doubtful" || (last?.kind === "text" && kind === "text");
    const run = joins ? last : await this.begin(input, kind);
    if (kind === "password") {
      const { focused } = input;
      this.hide(run, this.secrets.nameOf(focused?.identity, await focused?.name().catch(ignoreUnreadable)));
      return;
    }
    run.parts.push(input.text);
    if (run.kind === "doubtful") this.doubtful.add(run);
    else if (input.isPassword === "unknown") this.spellBlindly(run);
    else this.spell(run);
  }

  private kindOf({ isPassword, isViewCurrent, view, focused }: KeyInput): Run["kind"] {
    if (isPassword !== "unknown") return isPassword ? "password" : "text";
    // An empty field may not tell yet that it hides its text.
    if (focused && isOneOf(focused, "Edit")) return "doubtful";
    const isRead = isViewCurrent && view.controls.length > 0;
    const isSafe = isRead ? !view.controls.some((control) => control.isPassword) : this.isBlind(view);
    return isSafe ? "text" : "doubtful";
  }

  /** Whether the window was read, and its program publishes nothing. */
  private isBlind({ controls, picture, window }: WindowView): boolean {
    return controls.length === 0 && picture !== undefined && !this.publishing.has(window.pid);
  }

  private lastRun({ view, focused, text }: KeyInput): Run | undefined {
    const run = this.runs.at(-1);
    const before = run?.first.focused;
    // Keys such as Tab move the focus in a replay too.
    const staysAnyway = run?.kind === "keys" && text === "";
    const hasMoved = !staysAnyway && before && focused && before.identity !== focused.identity;
    const goesOn =
      run?.step === this.steps.at(-1) && run?.step.window.handle === view.window.handle && !hasMoved;
    if (!goesOn) this.runs = [];
    return goesOn ? run : undefined;
  }

  private async begin(input: KeyInput, kind: Run["kind"]): Promise<Run> {
    const step = stepFor(input, { target: await keyboardTarget(input, kind !== "keys") });
    if (kind === "doubtful") step.comment = "a text was typed here, which may be a password";
    const run: Run = { step, first: input, kind, parts: [] };
    this.runs.push(run);
    this.steps.push(step);
    return run;
  }

  private spell(run: Run): void {
    this.doubtful.delete(run);
    run.kind = "text";
    Object.assign(run.step, { comment: undefined, statements: typeStatements(run.parts.join("")) });
  }

  private spellBlindly(run: Run): void {
    this.spell(run);
    const { handle } = run.step.window;
    if (!this.warnedWindows.has(handle)) run.step.problem = MAY_BE_PASSWORD;
    this.warnedWindows.add(handle);
  }

  private takeForPassword(run: Run): void {
    this.hide(run, this.secrets.nameOf(run));
    run.step.problem = TAKEN_FOR_PASSWORD;
  }

  private hide(run: Run, secret: string): void {
    this.doubtful.delete(run);
    Object.assign(run, { kind: "password", parts: [] });
    Object.assign(run.step, { comment: undefined, secret, statements: [`WIN.Type|$$${secret}`] });
  }

  /**
   * Takes out typing mistakes with the Backspace that removed them, if the field shows that they cancel out. They do
   * not where the program completes or indents.
   */
  private async foldCorrections(): Promise<void> {
    const isPlain = ({ kind, parts }: Run): boolean =>
      kind === "text" || (kind === "keys" && parts.every((part) => part === "backspace"));
    const [first, ...later] = this.runs.slice(this.runs.findLastIndex((run) => !isPlain(run)) + 1);
    const field = first && focusedInView(first.first);
    if (first?.kind !== "text" || !field || later.at(-1)?.step !== this.steps.at(-1)) return;
    const characters = [...first.parts];
    for (const { kind, parts } of later) {
      if (kind === "text") characters.push(...parts);
      else if (parts.length < characters.length) characters.length -= parts.length;
      else return;
    }
    if (!(await hasGained(field, characters.join("")))) return;
    first.parts = characters;
    this.spell(first);
    this.runs.length -= later.length;
    this.steps.length -= later.length;
  }
}

function mayBeInField({ focused }: KeyInput): boolean {
  return !focused || isOneOf(focused, "Edit", "ComboBox") || focused.isPassword;
}

/** Text is typed into its field, for which the script then waits. Other keys go to whatever has the keyboard. */
async function keyboardTarget(input: KeyInput, isText: boolean): Promise<Target> {
  const focused = focusedInView(input);
  if (!focused) return { line: () => "", isOptional: true };
  const isField = isText && isOneOf(focused, "Edit");
  return { ...(await controlTarget(focused, input.view)), isOptional: !isField };
}

/** The control with the keyboard, as it was before the key. `focused` itself may be from a later view. */
function focusedInView({ focused, view }: KeyInput): SeenControl | undefined {
  return focused && sameIn(view, focused);
}

function sameIn({ controls }: WindowView, { identity }: SeenControl): SeenControl | undefined {
  return controls.find((control) => control.identity === identity);
}

/** Whether a field shows the run's text more often than it did before. */
async function isShown({ first, parts }: Run, view: WindowView): Promise<boolean> {
  const countIn = async (control: SeenControl | undefined): Promise<number> =>
    ((control && (await textOf(control))) ?? "").split(parts.join("")).length;
  for (const field of view.controls.filter((control) => isOneOf(control, "Edit", "ComboBox", "terminal")))
    if ((await countIn(field)) > (await countIn(sameIn(first.view, field)))) return true;
  return false;
}

async function hasGained(field: SeenControl, text: string): Promise<boolean> {
  const [before, now] = [await textOf(field), await textOf(field.live)];
  if (before === undefined || now === undefined) return false;
  return now === text || (now.length === before.length + text.length && now.includes(text));
}
