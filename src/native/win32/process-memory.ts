// Windows carries the pointers in a message across processes only for its oldest controls. For the
// others, the question and the room for the answer have to lie in the program's own memory.
import { CannotSee, NotResponding, WidgetGone } from "../desktop-failure.js";
import { POINTER_BYTES, textBeforeNul } from "./bindings/dll.js";
import * as kernel from "./bindings/kernel.js";
import type { PointerBytes } from "./bindings/layouts.js";
import { runsAsAdministrator } from "./messages.js";
import { pidOf } from "./window-info.js";

const PROCESS_ACCESS = 0x8 | 0x10 | 0x20 | 0x1000; // VM_OPERATION, VM_READ, VM_WRITE, QUERY_LIMITED
const MEM_COMMIT_RESERVE = 0x3000;
const MEM_RELEASE = 0x8000;
const PAGE_READWRITE = 4;
const PAGE_BYTES = 4096;
const CURRENT_PROCESS = -1;
/** Room for a structure. A text follows it. */
const STRUCTURE_BYTES = 96;
const SHORT_TEXT_CHARACTERS = 128;
/** Room for the longest text. A status bar's has a 16-bit length, and its message takes no buffer size. */
export const TEXT_CHARACTERS = 0x10000;

export class ProcessMemory {
  readonly pointerBytes: PointerBytes;
  readonly address: number;
  readonly textAddress: number;
  private readonly process: number;

  constructor(pid: number) {
    this.process = kernel.OpenProcess(PROCESS_ACCESS, 0, pid);
    if (!this.process) throw pid ? runsAsAdministrator() : new WidgetGone();
    this.pointerBytes = isWow64(this.process) || (POINTER_BYTES === 4 && !isWow64(CURRENT_PROCESS)) ? 4 : 8;
    const isReachable = this.pointerBytes <= POINTER_BYTES;
    const bytes = STRUCTURE_BYTES + 2 * TEXT_CHARACTERS;
    this.address = isReachable
      ? kernel.VirtualAllocEx(this.process, 0, bytes, MEM_COMMIT_RESERVE, PAGE_READWRITE)
      : 0;
    this.textAddress = this.address + STRUCTURE_BYTES;
    if (this.address) return;
    kernel.CloseHandle(this.process);
    throw new CannotSee(
      isReachable
        ? "the program has ended or is out of memory"
        : "a 32-bit Node cannot read a 64-bit program",
    );
  }

  /** Writes a structure, and empties the text after it, so that no earlier answer is taken for the next. */
  write(structure: Buffer): void {
    const bytes = Buffer.concat([structure], STRUCTURE_BYTES + 2);
    if (!kernel.WriteProcessMemory(this.process, this.address, bytes, bytes.length, null))
      throw new WidgetGone();
  }

  read(length: number, address: number = this.address): Buffer {
    const bytes = Buffer.alloc(length);
    if (!kernel.ReadProcessMemory(this.process, address, bytes, length, null)) throw new WidgetGone();
    return bytes;
  }

  /** The structure, and in the same read the text, unless it is long. Each read is costly under Wine. */
  readAnswer(): { structure: Buffer; shortText: string | undefined } {
    const bytes = this.read(STRUCTURE_BYTES + 2 * SHORT_TEXT_CHARACTERS);
    const text = textBeforeNul(bytes.subarray(STRUCTURE_BYTES));
    return { structure: bytes, shortText: text.length < SHORT_TEXT_CHARACTERS ? text : undefined };
  }

  /**
   * Reads a text page by page. It may lie in the control's own memory, where the next page may be unreadable.
   */
  readText(address: number = this.textAddress): string {
    let bytes = Buffer.alloc(0);
    while (bytes.length < 2 * TEXT_CHARACTERS) {
      const next = address + bytes.length;
      bytes = Buffer.concat([bytes, this.read(PAGE_BYTES - (next % PAGE_BYTES), next)]);
      const text = textBeforeNul(bytes);
      if (text.length < Math.min(bytes.length >> 1, TEXT_CHARACTERS - 1)) return text;
    }
    throw new CannotSee(`an item's text is longer than ${TEXT_CHARACTERS - 2} characters`);
  }

  close(isInUse: boolean): void {
    if (!isInUse) kernel.VirtualFreeEx(this.process, this.address, 0, MEM_RELEASE);
    kernel.CloseHandle(this.process);
  }
}

function isWow64(process: number): boolean {
  const answer = Buffer.alloc(4);
  return kernel.IsWow64Process(process, answer) !== 0 && answer.readInt32LE() !== 0;
}

/**
 * The memory in each program, by process id. It serves a command's questions until the event loop next runs.
 */
const blocks = new Map<number, ProcessMemory>();

export function withMemoryOf<T>(hwnd: number, use: (memory: ProcessMemory) => T): T {
  return withProcessMemory(pidOf(hwnd), use);
}

export function withProcessMemory<T>(pid: number, use: (memory: ProcessMemory) => T): T {
  const memory = blocks.get(pid) ?? new ProcessMemory(pid);
  const close = (isInUse: boolean): void => {
    if (blocks.get(pid) === memory && blocks.delete(pid)) memory.close(isInUse);
  };
  if (!blocks.has(pid)) setImmediate(close, false);
  blocks.set(pid, memory);
  try {
    return use(memory);
  } catch (error) {
    // The memory is not freed: the program may still answer later, and would crash if it were gone.
    if (error instanceof NotResponding) close(true);
    throw error;
  }
}
