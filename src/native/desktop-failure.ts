/** A desktop command did not succeed, for a cause that a script may handle: it sets the timeout flag. */
export class DesktopFailure extends Error {
  override readonly name: string = "DesktopFailure";
}

export class WidgetGone extends DesktopFailure {
  constructor(message = "the window or control has closed; locate it again with STW. or SCW.") {
    super(message);
  }
}

/** The widget is hidden but still exists, so an action waits for it to show again. */
export class WidgetHidden extends WidgetGone {
  constructor() {
    super("the window or control has closed or is hidden; locate it again with STW. or SCW.");
  }
}

/** mrl cannot tell what is there, which is not the same as finding nothing. */
export class CannotSee extends DesktopFailure {
  /** The same kind of failure, in other words. */
  reworded(message: string): CannotSee {
    return new CannotSee(message);
  }
}

/** The program answers, but keeps to itself something that is on the screen. */
export class Unpublished extends CannotSee {
  override reworded(message: string): CannotSee {
    return new Unpublished(message);
  }
}

/** A window shows no controls at all. A new one is on the screen a moment before it publishes them. */
export class NoControlsYet extends CannotSee {}

/** How long a program may take to answer before it counts as hung. */
export const ANSWER_LIMIT_MS = 5000;

export class NotResponding extends CannotSee {
  constructor() {
    super(
      `the program has not responded for ${ANSWER_LIMIT_MS / 1000} s; wait until it is idle, or restart it`,
    );
  }
}

export function wrongKind(className: string, wanted: "combo box" | "edit control"): DesktopFailure {
  const cure = wanted === "combo box" ? "SCW.c|ComboBox" : "SCW.c|Edit";
  return new DesktopFailure(`the located "${className}" is no ${wanted}; locate one first, as with ${cure}`);
}

export function readOnly(): DesktopFailure {
  return new DesktopFailure("the located control is read-only; locate one that a user could edit");
}

/** Gives `undefined` for a widget that closed meanwhile, which is ordinary while listing. */
export function ignoreGone(error: unknown): undefined {
  if (error instanceof WidgetGone) return undefined;
  throw error;
}

/** Gives `undefined` for whatever a window or its program can cause. */
export function ignoreFailure(error: unknown): undefined {
  if (error instanceof DesktopFailure) return undefined;
  throw error;
}
