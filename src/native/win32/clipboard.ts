import { type Bitmap, encodeDib } from "../bitmap.js";
import { DesktopFailure } from "../desktop-failure.js";
import type { Waiter } from "../waiter.js";
import * as win from "./api.js";
import * as kernel from "./kernel.js";

const CF_DIB = 8;
const GMEM_MOVEABLE = 2;
const HWND_MESSAGE = -3;
const OPEN_LIMIT_MS = 2000;

export async function copyToClipboard(image: Bitmap, waiter: Waiter): Promise<void> {
  const dib = encodeDib(image);
  // The clipboard needs an owner. The data outlives it, and an owner that takes no messages would
  // stall the next program that copies, so it is destroyed at once.
  const owner = win.CreateWindowExW(0, "Static", null, 0, 0, 0, 0, 0, HWND_MESSAGE, 0, 0, null);
  try {
    if (!(await waiter.until(() => win.OpenClipboard(owner) !== 0, OPEN_LIMIT_MS))) {
      throw new DesktopFailure("another program keeps the clipboard open; close it, or use Target=file");
    }
    try {
      putOnOpenClipboard(dib);
    } finally {
      win.CloseClipboard();
    }
  } finally {
    win.DestroyWindow(owner);
  }
}

function putOnOpenClipboard(dib: Buffer): void {
  const memory = kernel.GlobalAlloc(GMEM_MOVEABLE, dib.length);
  const address = memory && kernel.GlobalLock(memory);
  if (address) {
    kernel.CopyFromBuffer(address, dib, dib.length);
    kernel.GlobalUnlock(memory);
    // On success the memory belongs to Windows.
    if (win.EmptyClipboard() && win.SetClipboardData(CF_DIB, memory)) return;
  }
  kernel.GlobalFree(memory);
  throw new DesktopFailure("Windows did not take the picture for the clipboard; capture a smaller area");
}
