// Calls a function inside another program. Only Wine needs this, to read menus; none of it runs on Windows.
import { ANSWER_LIMIT_MS, CannotSee, NotResponding, WidgetGone } from "../desktop-failure.js";
import { writePointer } from "./bindings/dll.js";
import * as kernel from "./bindings/kernel.js";
import type { ProcessMemory } from "./process-memory.js";
import { pidOf } from "./window-info.js";

const PROCESS_ACCESS = 0x2 | 0x8 | 0x20; // CREATE_THREAD, VM_OPERATION, VM_WRITE
const MEM_COMMIT_RESERVE = 0x3000;
const MEM_RELEASE = 0x8000;
const PAGE_EXECUTE_READWRITE = 0x40;
const COMPARED_BYTES = 32;

/** Machine code for a remote thread. Its one parameter points at a function's address and four arguments. */
const CALLER = Buffer.from([
  ...[0x48, 0x89, 0xc8], // mov rax, rcx
  ...[0x48, 0x8b, 0x48, 0x08], // mov rcx, [rax+8]
  ...[0x48, 0x8b, 0x50, 0x10], // mov rdx, [rax+16]
  ...[0x4c, 0x8b, 0x40, 0x18], // mov r8, [rax+24]
  ...[0x4c, 0x8b, 0x48, 0x20], // mov r9, [rax+32]
  ...[0xff, 0x20], // jmp [rax]
]);
const CALL_OFFSET = 32;

/** Calls a function of user32 inside the window's program, and gives its 32-bit result. */
export function callInProgram(hwnd: number, memory: ProcessMemory, name: string, args: number[]): number {
  const address = kernel.GetProcAddress(kernel.GetModuleHandleW("user32.dll"), name);
  const ours = Buffer.alloc(COMPARED_BYTES);
  kernel.CopyToBuffer(ours, address, ours.length);
  if (
    process.arch !== "x64" ||
    memory.pointerBytes !== 8 ||
    !memory.read(ours.length, address).equals(ours)
  ) {
    throw new CannotSee("under Wine only the menus of 64-bit programs can be read; use WIN.Keys");
  }
  const code = Buffer.concat([CALLER], CALL_OFFSET + 5 * 8);
  for (const [n, value] of [address, ...args].entries()) writePointer(code, value, CALL_OFFSET + 8 * n);

  const program = kernel.OpenProcess(PROCESS_ACCESS, 0, pidOf(hwnd));
  const start = kernel.VirtualAllocEx(program, 0, code.length, MEM_COMMIT_RESERVE, PAGE_EXECUTE_READWRITE);
  const isWritten = start && kernel.WriteProcessMemory(program, start, code, code.length, null);
  const thread =
    isWritten && kernel.CreateRemoteThread(program, null, 0, start, start + CALL_OFFSET, 0, null);
  try {
    if (!thread) throw new WidgetGone();
    if (kernel.WaitForSingleObject(thread, ANSWER_LIMIT_MS) !== 0) throw new NotResponding();
    const result = Buffer.alloc(4);
    kernel.GetExitCodeThread(thread, result);
    kernel.VirtualFreeEx(program, start, 0, MEM_RELEASE);
    return result.readInt32LE();
  } finally {
    for (const handle of [thread, program]) kernel.CloseHandle(handle);
  }
}
