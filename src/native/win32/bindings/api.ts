// The Win32 functions of the desktop back end.
import { loadKoffi } from "../../../load-koffi.js";
import { dll } from "./dll.js";

const user = dll("user32.dll");
const gdi = dll("gdi32.dll");
const dwm = dll("dwmapi.dll");
const wts = dll("wtsapi32.dll");

export const GetWindow = user("intptr GetWindow(intptr, uint32)");
export const GetDesktopWindow = user("intptr GetDesktopWindow()");
export const GetAncestor = user("intptr GetAncestor(intptr, uint32)");
export const IsWindow = user("int IsWindow(intptr)");
export const IsWindowVisible = user("int IsWindowVisible(intptr)");
export const IsWindowEnabled = user("int IsWindowEnabled(intptr)");
export const IsIconic = user("int IsIconic(intptr)");
export const IsZoomed = user("int IsZoomed(intptr)");
export const HungWindowFromGhostWindow = user("intptr HungWindowFromGhostWindow(intptr)");
export const IsChild = user("int IsChild(intptr, intptr)");
export const GetClassNameW = user("int GetClassNameW(intptr, void *, int)");
export const RealGetWindowClassW = user("uint32 RealGetWindowClassW(intptr, void *, uint32)");
export const InternalGetWindowText = user("int InternalGetWindowText(intptr, void *, int)");
export const GetWindowThreadProcessId = user("uint32 GetWindowThreadProcessId(intptr, void *)");
export const GetWindowLongW = user("int32 GetWindowLongW(intptr, int)");
export const GetDlgCtrlID = user("int GetDlgCtrlID(intptr)");
export const GetWindowRect = user("int GetWindowRect(intptr, void *)");
export const GetClientRect = user("int GetClientRect(intptr, void *)");
export const GetWindowInfo = user("int GetWindowInfo(intptr, void *)");
export const DwmGetWindowAttribute = dwm("int32 DwmGetWindowAttribute(intptr, uint32, void *, uint32)");

export const RegisterWindowMessageW = user("uint32 RegisterWindowMessageW(str16)");
export const PostMessageW = user("int PostMessageW(intptr, uint32, intptr, intptr)");
export const SendMessageTimeoutW = user(
  "intptr SendMessageTimeoutW(intptr, uint32, intptr, intptr, uint32, uint32, void *)",
);
export const SendBufferTimeoutW = user(
  "intptr SendMessageTimeoutW(intptr, uint32, intptr, void *, uint32, uint32, void *)",
);
export const RedrawWindow = user("int RedrawWindow(intptr, void *, intptr, uint32)");
export const GetUpdateRect = user("int GetUpdateRect(intptr, void *, int)");

export const GetMenu = user("intptr GetMenu(intptr)");
export const GetMenuItemCount = user("int GetMenuItemCount(intptr)");
export const GetMenuItemInfoW = user("int GetMenuItemInfoW(intptr, uint32, int, intptr)");
export const GetMenuItemRect = user("int GetMenuItemRect(intptr, intptr, uint32, intptr)");

export const GetForegroundWindow = user("intptr GetForegroundWindow()");
export const SetForegroundWindow = user("int SetForegroundWindow(intptr)");
export const SetWindowPos = user("int SetWindowPos(intptr, intptr, int, int, int, int, uint32)");
export const ShowWindowAsync = user("int ShowWindowAsync(intptr, int)");
export const GetGUIThreadInfo = user("int GetGUIThreadInfo(uint32, void *)");
export const AttachThreadInput = user("int AttachThreadInput(uint32, uint32, int)");
export const SetFocus = user("intptr SetFocus(intptr)");
export const SetCursorPos = user("int SetCursorPos(int, int)");
export const SendInput = user("uint32 SendInput(uint32, void *, int)");
export const GetKeyboardLayout = user("intptr GetKeyboardLayout(uint32)");
export const VkKeyScanExW = user("int16 VkKeyScanExW(uint16, intptr)");
export const MapVirtualKeyExW = user("uint32 MapVirtualKeyExW(uint32, uint32, intptr)");

export const GetSystemMetrics = user("int GetSystemMetrics(int)");
export const SetThreadDpiAwarenessContext = user("intptr SetThreadDpiAwarenessContext(intptr)");
export const GetWindowDpiAwarenessContext = user("intptr GetWindowDpiAwarenessContext(intptr)");
export const OpenInputDesktop = user("intptr OpenInputDesktop(uint32, int, uint32)");
export const CloseDesktop = user("int CloseDesktop(intptr)");
export const WTSQuerySessionInformationW = wts(
  "int WTSQuerySessionInformationW(intptr, int32, int, void *, void *)",
);
export const WTSFreeMemory = wts("void WTSFreeMemory(intptr)");
export const GetDC = user("intptr GetDC(intptr)");
export const ReleaseDC = user("int ReleaseDC(intptr, intptr)");
export const CreateCompatibleDC = gdi("intptr CreateCompatibleDC(intptr)");
export const CreateCompatibleBitmap = gdi("intptr CreateCompatibleBitmap(intptr, int, int)");
export const SelectObject = gdi("intptr SelectObject(intptr, intptr)");
export const BitBlt = gdi("int BitBlt(intptr, int, int, int, int, intptr, int, int, uint32)");
export const GetDIBits = gdi("int GetDIBits(intptr, intptr, uint32, uint32, void *, void *, uint32)");
export const DeleteObject = gdi("int DeleteObject(intptr)");
export const DeleteDC = gdi("int DeleteDC(intptr)");

export const CreateWindowExW = user(
  "intptr CreateWindowExW(uint32, str16, str16, uint32, int, int, int, int, intptr, intptr, intptr, void *)",
);
export const DestroyWindow = user("int DestroyWindow(intptr)");
export const OpenClipboard = user("int OpenClipboard(intptr)");
export const EmptyClipboard = user("int EmptyClipboard()");
export const SetClipboardData = user("intptr SetClipboardData(uint32, intptr)");
export const GetClipboardData = user("intptr GetClipboardData(uint32)");
export const IsClipboardFormatAvailable = user("int IsClipboardFormatAvailable(uint32)");
export const CloseClipboard = user("int CloseClipboard()");

const pointFunctions = loadKoffi().load("user32.dll");
const POINT = loadKoffi().struct({ x: "int32", y: "int32" });
export const WindowFromPoint: (point: { x: number; y: number }) => number = pointFunctions.func(
  "__stdcall",
  "WindowFromPoint",
  "intptr",
  [POINT],
);
