// As much of COM as MSAA needs: calls through a vtable, VARIANTs, and releasing objects.
import { loadKoffi } from "../../../load-koffi.js";
import * as win from "../bindings/api.js";
import { dll, POINTER_BYTES, readPointer } from "../bindings/dll.js";
import * as kernel from "../bindings/kernel.js";
import { isResponding } from "../messages.js";

const ole = dll("ole32.dll");
const automation = dll("oleaut32.dll");
const CoInitializeEx = ole("int32 CoInitializeEx(void *, uint32)");
const SysStringLen = automation("uint32 SysStringLen(intptr)");
const SysFreeString = automation("void SysFreeString(intptr)");
const SysAllocString = automation("intptr SysAllocString(str16)");

/** A thread in the multithreaded apartment needs no message loop. */
const COINIT_MULTITHREADED = 0;
export const VARIANT_BYTES: number = 8 + 2 * POINTER_BYTES;
export const VARIANT_VALUE = 8;
export const VT_I4 = 3;
export const VT_BSTR = 8;
export const VT_DISPATCH = 9;

/** A number is passed as it is, a Buffer by its address, and a child's id as a VARIANT. */
export type Argument = number | Buffer | { childId: number };

let isStarted = false;

export function startCom(): void {
  if (!isStarted) CoInitializeEx(null, COINIT_MULTITHREADED);
  isStarted = true;
}

const prototypes = new Map<string, ReturnType<ReturnType<typeof loadKoffi>["proto"]>>();

/** Calls the method at index `place` of the object's vtable, and gives its HRESULT. */
export function callMethod(object: number, place: number, ...args: Argument[]): number {
  const koffi = loadKoffi();
  const kinds = args.map((value) =>
    Buffer.isBuffer(value) ? "void *" : typeof value === "number" ? "intptr" : "id",
  );
  let prototype = prototypes.get(kinds.join());
  if (!prototype) {
    const variant = koffi.struct({ type: "uint64", childId: "intptr", unused: "intptr" });
    const types = kinds.map((kind) => (kind === "id" ? variant : kind));
    prototype = koffi.proto("__stdcall", null, "int32", ["intptr", ...types]);
    prototypes.set(kinds.join(), prototype);
  }
  const method = pointerAt(pointerAt(object) + place * POINTER_BYTES);
  const values = args.map((value, n) =>
    kinds[n] === "id" ? { type: VT_I4, unused: 0, ...(value as object) } : value,
  );
  return koffi.call(BigInt(method), prototype, object, ...values);
}

function pointerAt(address: number): number {
  const pointer = Buffer.alloc(POINTER_BYTES);
  kernel.CopyToBuffer(pointer, address, pointer.length);
  return readPointer(pointer);
}

export function release(object: number): void {
  callMethod(object, 2);
}

/** Reads a BSTR, and frees it. */
export function takeString(address: number): string {
  if (!address) return "";
  const bytes = Buffer.alloc(2 * SysStringLen(address));
  kernel.CopyToBuffer(bytes, address, bytes.length);
  SysFreeString(address);
  return bytes.toString("utf16le");
}

export function withString<T>(text: string, use: (address: number) => T): T {
  const address = SysAllocString(text);
  try {
    return use(address);
  } finally {
    SysFreeString(address);
  }
}

/** The COM objects that wait to be released, by the window that they came from. */
const unused = new Map<number, number[]>();
const owners = new FinalizationRegistry<{ object: number; hwnd: number }>(({ object, hwnd }) => {
  if (!unused.get(hwnd)?.push(object)) unused.set(hwnd, [object]);
});

/** No command says when it is done with a control, so its object is released once `owner` is garbage. */
export function releaseWith(owner: object, object: number, hwnd: number): void {
  owners.register(owner, { object, hwnd });
}

/** Releasing calls into the program, so the objects of a hung one have to wait. */
export function releaseUnused(): void {
  for (const [hwnd, objects] of unused) {
    if (win.IsWindow(hwnd) && !isResponding(hwnd)) continue;
    unused.delete(hwnd);
    objects.forEach(release);
  }
}
