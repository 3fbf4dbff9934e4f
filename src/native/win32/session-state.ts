import * as win from "./bindings/api.js";
import * as kernel from "./bindings/kernel.js";

const DESKTOP_READOBJECTS = 1;
const WTS_CURRENT_SESSION = -1;
const WTS_SESSION_INFO_EX = 25;
const WTS_DISCONNECTED = 4;
const WTS_SESSIONSTATE_LOCK = 0;

/** Why this session has no usable screen, with the cure, if that is so. */
export function whyUnattended(): string | undefined {
  const info = sessionInfo();
  if (info?.state === WTS_DISCONNECTED)
    return "the session is disconnected; keep it connected while mrl runs";
  if (info?.lock === WTS_SESSIONSTATE_LOCK) return "the session is locked; keep it unlocked while mrl runs";
  const desktop = win.OpenInputDesktop(0, 0, DESKTOP_READOBJECTS);
  if (!desktop) return "the session is a service's, or shows a security prompt; run mrl as a logged-on user";
  win.CloseDesktop(desktop);
  return undefined;
}

/** The session's state, from the start of WTSINFOEXW. Undefined where the system does not tell. */
function sessionInfo(): { state: number; lock: number } | undefined {
  const [pointer, size, info] = [Buffer.alloc(8), Buffer.alloc(4), Buffer.alloc(20)];
  if (!win.WTSQuerySessionInformationW(0, WTS_CURRENT_SESSION, WTS_SESSION_INFO_EX, pointer, size))
    return undefined;
  const address = Number(pointer.readBigUInt64LE());
  if (size.readUInt32LE() >= info.length) kernel.CopyToBuffer(info, address, info.length);
  win.WTSFreeMemory(address);
  const isLevel1 = info.readUInt32LE(0) === 1;
  return isLevel1 ? { state: info.readInt32LE(12), lock: info.readInt32LE(16) } : undefined;
}
