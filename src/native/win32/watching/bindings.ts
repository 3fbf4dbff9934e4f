// The Win32 functions that only the hooks need.
import { dll } from "../bindings/dll.js";

const user = dll("user32.dll");

export const SetWindowsHookExW = user("intptr SetWindowsHookExW(int, void *, intptr, uint32)");
export const UnhookWindowsHookEx = user("int UnhookWindowsHookEx(intptr)");
export const CallNextHookEx = user("intptr CallNextHookEx(intptr, int, uintptr, intptr)");
export const MsgWaitForMultipleObjects = user(
  "uint32 MsgWaitForMultipleObjects(uint32, void *, int, uint32, uint32)",
);
export const PeekMessageW = user("int PeekMessageW(void *, intptr, uint32, uint32, uint32)");
export const GetCursorPos = user("int GetCursorPos(void *)");
export const GetKeyState = user("int16 GetKeyState(int)");
export const GetAsyncKeyState = user("int16 GetAsyncKeyState(int)");
export const ToUnicodeEx = user("int ToUnicodeEx(uint32, uint32, void *, void *, int, uint32, intptr)");
