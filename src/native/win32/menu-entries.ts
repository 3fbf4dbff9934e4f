// Reads another program's menu. Windows lets any process do that. Wine keeps menus inside their
// process, so there the same calls are made in the program, by a thread of their own.
import { CannotSee, DesktopFailure } from "../desktop-failure.js";
import type { Rect } from "../geometry.js";
import { GetMenuItemCount, GetMenuItemInfoW, GetMenuItemRect } from "./bindings/api.js";
import { readPointer, writePointer } from "./bindings/dll.js";
import { MENUITEMINFOW } from "./bindings/layouts.js";
import { callInProgram } from "./call-in-program.js";
import { type ProcessMemory, TEXT_CHARACTERS, withMemoryOf, withProcessMemory } from "./process-memory.js";
import { readRect } from "./window-info.js";
import { isWine } from "./wine.js";

const MIIM_STATE_SUBMENU_STRING_FTYPE = 0x1 | 0x4 | 0x40 | 0x100;
const MFT_SEPARATOR = 0x800;
const MFS_DISABLED = 0x3;

const FUNCTIONS = { GetMenuItemCount, GetMenuItemInfoW, GetMenuItemRect };

type Call = (name: keyof typeof FUNCTIONS, ...args: number[]) => number;

export interface MenuEntry {
  readonly position: number;
  readonly text: string;
  readonly isSeparator: boolean;
  readonly isEnabled: boolean;
  /** The handle of the entry's submenu, or 0. */
  readonly submenu: number;
}

export function menuEntries(owner: number, hmenu: number): MenuEntry[] {
  return whereMenusAre(owner, (memory, call) => {
    const count = call("GetMenuItemCount", hmenu);
    if (count < 0) throw new CannotSee("the menu cannot be read, or has just closed");
    const layout = MENUITEMINFOW[memory.pointerBytes];
    const question = Buffer.alloc(layout.size);
    question.writeUInt32LE(layout.size);
    question.writeUInt32LE(MIIM_STATE_SUBMENU_STRING_FTYPE, layout.fMask);
    writePointer(question, memory.textAddress, layout.dwTypeData, memory.pointerBytes);
    question.writeUInt32LE(TEXT_CHARACTERS, layout.cch);
    return Array.from({ length: count }, (_, position) => {
      memory.write(question);
      if (!call("GetMenuItemInfoW", hmenu, position, 1, memory.address)) throw hasChanged();
      const info = memory.read(layout.size);
      return {
        position,
        text: memory.readText(),
        isSeparator: (info.readUInt32LE(layout.fType) & MFT_SEPARATOR) !== 0,
        isEnabled: (info.readUInt32LE(layout.fState) & MFS_DISABLED) === 0,
        submenu: readPointer(info, layout.hSubMenu, memory.pointerBytes) | 0,
      };
    });
  });
}

/** An entry's area on the screen. `barOwner` is the window that has the menu bar, or 0 for a popup. */
export function menuEntryRect(owner: number, barOwner: number, hmenu: number, position: number): Rect {
  return whereMenusAre(owner, (memory, call) => {
    if (!call("GetMenuItemRect", barOwner, hmenu, position, memory.address)) throw hasChanged();
    return readRect(memory.read(16));
  });
}

function whereMenusAre<T>(owner: number, use: (memory: ProcessMemory, call: Call) => T): T {
  if (!isWine())
    return withProcessMemory(process.pid, (memory) =>
      use(memory, (name, ...args) => FUNCTIONS[name](...args)),
    );
  return withMemoryOf(owner, (memory) =>
    use(memory, (name, ...args) => callInProgram(owner, memory, name, args)),
  );
}

function hasChanged(): DesktopFailure {
  return new DesktopFailure("the menu has just changed or closed; try again");
}
