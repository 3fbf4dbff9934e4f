import { ScriptError } from "../../script-error.js";
import type { DesktopState } from "./desktop-state.js";
import { NotReady, waitFor } from "./search/waiting.js";

export function clipboardText(state: DesktopState, fallback: string | undefined): Promise<string> {
  return waitFor(state, async () => {
    const text = (await state.desktop.clipboardText()) ?? fallback;
    if (text === undefined)
      throw new NotReady("the clipboard holds no text; copy one first, or give a default");
    return state.machine.checked(text);
  });
}

export function setClipboardText(state: DesktopState, text: string): Promise<void> {
  if (text.includes("\0")) throw new ScriptError("the clipboard's text cannot hold a NUL character");
  return state.desktop.setClipboardText(text);
}
