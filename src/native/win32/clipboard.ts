import { type Bitmap, encodeDib } from "../bitmap.js";
import { DesktopFailure } from "../desktop-failure.js";
import type { Waiter } from "../waiter.js";
import * as win from "./bindings/api.js";
import { textBeforeNul, wideString } from "./bindings/dll.js";
import * as kernel from "./bindings/kernel.js";

const CF_DIB = 8;
const CF_UNICODETEXT = 13;
const GMEM_MOVEABLE = 2;
const HWND_MESSAGE = -3;
const OPEN_LIMIT_MS = 2000;

export async function copyToClipboard(image: Bitmap, waiter: Waiter): Promise<void> {
  const dib = encodeDib(image);
  if (await withOpenClipboard(waiter, () => put(CF_DIB, dib))) return;
  throw new DesktopFailure("Windows did not take the picture for the clipboard; capture a smaller area");
}

export async function setClipboardText(text: string, waiter: Waiter): Promise<void> {
  if (await withOpenClipboard(waiter, () => put(CF_UNICODETEXT, wideString(text)))) return;
  throw new DesktopFailure("Windows did not take the text for the clipboard; set a shorter one");
}

export function clipboardText(waiter: Waiter): Promise<string | undefined> {
  return withOpenClipboard(waiter, () => {
    if (!win.IsClipboardFormatAvailable(CF_UNICODETEXT)) return undefined;
    const memory = win.GetClipboardData(CF_UNICODETEXT);
    const address = memory && kernel.GlobalLock(memory);
    if (!address)
      throw new DesktopFailure("the program that copied the text does not hand it over; copy it again");
    const bytes = Buffer.alloc(kernel.GlobalSize(memory));
    kernel.CopyToBuffer(bytes, address, bytes.length);
    kernel.GlobalUnlock(memory);
    return textBeforeNul(bytes);
  });
}

async function withOpenClipboard<T>(waiter: Waiter, use: () => T): Promise<T> {
  // The clipboard needs an owner. The data outlives it, and an owner that takes no messages would
  // stall the next program that copies, so it is destroyed at once.
  const owner = win.CreateWindowExW(0, "Static", null, 0, 0, 0, 0, 0, HWND_MESSAGE, 0, 0, null);
  try {
    if (!(await waiter.until(() => win.OpenClipboard(owner) !== 0, OPEN_LIMIT_MS))) {
      throw new DesktopFailure("another program keeps the clipboard open; close that program");
    }
    try {
      return use();
    } finally {
      win.CloseClipboard();
    }
  } finally {
    win.DestroyWindow(owner);
  }
}

function put(format: number, bytes: Buffer): boolean {
  const memory = kernel.GlobalAlloc(GMEM_MOVEABLE, bytes.length);
  const address = memory && kernel.GlobalLock(memory);
  if (address) {
    kernel.CopyFromBuffer(address, bytes, bytes.length);
    kernel.GlobalUnlock(memory);
    // On success the memory belongs to Windows.
    if (win.EmptyClipboard() && win.SetClipboardData(format, memory)) return true;
  }
  kernel.GlobalFree(memory);
  return false;
}
