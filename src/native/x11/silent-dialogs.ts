// Modal dialogs that do not tell the window manager that they are modal. Tk's are such: it drops the input
// for the other windows inside the program, by what it calls a local grab. Java's tell only AT-SPI.
import type { TopWindow } from "../desktop.js";
import { ANSWER_LIMIT_MS, NotResponding } from "../desktop-failure.js";
import { modalTitles } from "./atspi/swing.js";
import type { Connection } from "./connection.js";
import type { Session } from "./session.js";
import {
  childWindows,
  clientWindows,
  existing,
  isJava,
  isViewable,
  ownersOf,
  processOf,
  titleOf,
} from "./window-info.js";
import * as xcb from "./xcb.js";

const REPLACE = 0;
const APPEND = 2;
/** The property through which Tk's `send` passes questions and answers. */
const MAILBOX = "Comm";

/**
 * Tcl that changes nothing, and gives 1 if a local grab shuts out the window with one of these ids. A global
 * grab is that of a menu, which takes the window's keys.
 */
const IS_SHUT_OUT = `apply {ids {
  foreach id $ids {if {![catch {winfo pathname $id} path]} {set window [winfo toplevel $path]}}
  set grab [grab current $window]
  if {$grab in {{} .} || [grab status $grab] ne {local}} {return 0}
  expr {[winfo toplevel $grab] ne $window && [string first $grab. $window.] != 0}
}}`;

let lastQuestion = 0;

export async function isBehindSilentDialog(session: Session, window: TopWindow): Promise<boolean> {
  const { handle, pid } = window;
  const { x } = session;
  const isOwn = (other: number): boolean => pid !== undefined && processOf(x, other) === pid;
  const others = existing(clientWindows(x), (other) => other !== handle && isOwn(other));
  if (others.length === 0) return false;
  if (isJava(x, handle)) {
    // Java makes each window that a dialog blocks one of its owners.
    const dialogs = existing(others, (other) => ownersOf(x, other, [handle, ...others]).includes(handle));
    const titles = dialogs.length > 0 ? await modalTitles(session, window) : [];
    return existing(dialogs, (dialog) => titles.includes(titleOf(x, dialog))).length > 0;
  }
  for (const [, id = "", name = ""] of x.text(x.root, "InterpRegistry").matchAll(/([\da-f]+) ([^\0]*)\0/g)) {
    // A program that was killed stays in the registry, and another may have got its window's id.
    const isTk = (other: number): boolean => isOwn(other) && x.text(other, "TK_APPLICATION") !== "";
    const [receiver] = existing([Number.parseInt(id, 16)], isTk);
    if (receiver === undefined) continue;
    const answer = await askTk(
      session,
      { receiver, name },
      handle,
      `${IS_SHUT_OUT} {${childWindows(x, handle).join(" ")}}`,
    );
    if (answer !== undefined) return answer === "1";
  }
  return existing(others, (other) => isUndeclaredDialogOf(x, other, handle)).length > 0;
}

/** A program that does not even state its process would not state that a dialog is modal, and most are. */
function isUndeclaredDialogOf(x: Connection, dialog: number, owner: number): boolean {
  return (
    x.numbers(dialog, "_NET_WM_PID").length === 0 &&
    x.numbers(dialog, "WM_TRANSIENT_FOR")[0] === owner &&
    x.numbers(dialog, "_NET_WM_WINDOW_TYPE").includes(x.atom("_NET_WM_WINDOW_TYPE_DIALOG")) &&
    isViewable(x, dialog)
  );
}

/** Undefined if Tk refuses, as it does on a display that is open to other hosts, or does not know the window. */
async function askTk(
  { x, waiter }: Session,
  { receiver, name }: { receiver: number; name: string },
  replyWindow: number,
  script: string,
): Promise<string | undefined> {
  const write = (mode: number, window: number, text: string): void => {
    const bytes = Buffer.from(text, "latin1");
    x.tell(xcb.changeProperty, mode, window, x.atom(MAILBOX), x.atom("STRING"), 8, bytes.length, bytes);
  };
  const serial = ++lastQuestion;
  write(REPLACE, replyWindow, "");
  write(APPEND, receiver, `\0c\0-n ${name}\0-r ${replyWindow.toString(16)} ${serial}\0-s ${script}\0`);
  const reply = (): string | undefined => x.text(replyWindow, MAILBOX).split(`\0r\0-s ${serial}\0-r `)[1];
  if (!(await waiter.until(() => reply() !== undefined, ANSWER_LIMIT_MS))) throw new NotResponding();
  return /^([01])\0/.exec(reply() ?? "")?.[1];
}
