// Writes the steps as a script, with a locating line wherever the window or the control changes.
import { compile, diagnosticsOf } from "../interpreter/analysis/compile.js";
import { writable } from "../interpreter/commands/desktop/search/locator.js";
import { asParameter } from "../interpreter/syntax/spelling.js";
import type { TopWindow } from "../native/desktop.js";
import type { Step, Target } from "./steps.js";
import { WindowLocators } from "./window-locators.js";

export interface Recorded {
  /** The program and its arguments. */
  command: readonly string[];
  programId: number | undefined;
  steps: readonly Step[];
  /** The program's window in front, when the user stopped the recording. */
  lastWindow?: TopWindow | undefined;
}

/** A start can take this long on a machine that is busy with a night's scripts. */
const START_SECONDS = 60;
/** After a longer wait of the user, the usual 10 seconds of a search may be too few. */
const LONG_WAIT_MS = 8000;

const commentLine = (text: string): string => `' ${writable(text)}`;

export const startLine = (command: readonly string[]): string => `EXE.${command.map(asParameter).join("|")}`;

export const secretsOf = (steps: readonly Step[]): string[] => [
  ...new Set(steps.flatMap(({ secret }) => secret ?? [])),
];

/** `file` is where the script will stand. */
export function scriptText(recorded: Recorded, file: string): string {
  const secrets = secretsOf(recorded.steps);
  const flags = secrets.map((name) => `--secret ${name}`).join(" ");
  const lines = [
    ...(flags ? [commentLine(`Run this with ${flags}, which reads the environment.`)] : []),
    startLine(recorded.command),
    ...new StepWriter(recorded).lines(),
  ];
  return `${withWarningsAllowed(lines, file, secrets).join("\n")}\n`;
}

/** What the user gave may look like a slip, as quotes in an argument do. It is meant as it stands. */
function withWarningsAllowed(lines: string[], file: string, secrets: string[]): string[] {
  const variables = Object.fromEntries(secrets.map((name) => [name, name]));
  const diagnostics = diagnosticsOf(compile(file, { variables, folders: {} }, lines.join("\n")));
  return lines.map((text, index) => {
    const own = diagnostics.filter(({ line, severity }) => line === index + 1 && severity === "warning");
    return own.length > 0 ? `${text} '@allow ${[...new Set(own.map(({ code }) => code))].join(" ")}` : text;
  });
}

function patience({ waitedMs = 0 }: Step): number | undefined {
  return waitedMs > LONG_WAIT_MS ? Math.ceil(waitedMs / 5000) * 10 : undefined;
}

class StepWriter {
  private readonly written: string[] = [];
  private readonly locators: WindowLocators;
  private readonly usedWindows = new Map<number, TopWindow>();
  private window: TopWindow | undefined;
  private located: Target | undefined;

  constructor(private readonly recorded: Recorded) {
    this.locators = new WindowLocators(recorded.steps, recorded.programId);
  }

  lines(): string[] {
    const { steps, lastWindow } = this.recorded;
    for (const step of steps) this.write(step);
    // The script ends its program, which must first be through with the last step, such as saving.
    const earlier = lastWindow && this.usedWindows.get(lastWindow.handle);
    const search = lastWindow && earlier && this.locators.newTitle(lastWindow, earlier.title);
    if (search) this.written.push(`STW.${search}`);
    return this.written;
  }

  private write(step: Step): void {
    const { statements, comment, problem, windowsAfterClosing } = step;
    const isActing = statements.length > 0 || step.isCheck;
    if (isActing && step.window.handle !== this.window?.handle) this.locateWindow(step);
    this.written.push(...[problem, comment].flatMap((text) => (text ? commentLine(text) : [])));
    if (isActing) this.locateTarget(step);
    this.written.push(...statements);
    this.usedWindows.set(step.window.handle, step.window);
    if (!windowsAfterClosing) return;
    const search = this.locators.absence(step.window, windowsAfterClosing);
    if (search) this.written.push(`TST.NoWindow|${search}`);
    this.window = undefined;
  }

  private locateWindow(step: Step): void {
    const isFirst = !this.written.some((line) => line.startsWith("STW."));
    const isNew = !this.usedWindows.has(step.window.handle);
    if (!isFirst && step.window.handle !== this.window?.handle) this.written.push("");
    const waitSeconds = isFirst ? START_SECONDS : isNew ? patience(step) : undefined;
    this.written.push(`STW.${this.locators.search(step.window, step.windows, waitSeconds)}`);
    this.window = step.window;
    this.located = undefined;
  }

  private locateTarget(step: Step): void {
    const { target } = step;
    const { located } = this;
    if (target === "any") return;
    const waitSeconds = step.isCheck ? patience(step) : undefined;
    if (target?.identity !== undefined && target.identity === located?.identity && !waitSeconds) return;
    if (target && !target.isOptional) {
      this.written.push(target.line(waitSeconds));
      this.located = target;
      return;
    }
    // A located control would be given the keyboard. A place that was found by sight would not.
    const takesKeysAsWindow = target?.isOptional && located?.identity === undefined;
    if (located && !takesKeysAsWindow) this.locateWindow(step);
  }
}
