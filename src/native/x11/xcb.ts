// The bindings of libxcb. Xlib is no choice, as its error handlers end the process.
import { loadKoffi } from "../../load-koffi.js";

export type Pointer = bigint;
type Argument = Pointer | number | string | Buffer | null;
/** Sends a request, and gives the sequence number of its reply. */
export type Request = (connection: Pointer, ...args: Argument[]) => { sequence: number };

const koffi = loadKoffi();
const COOKIE = koffi.struct({ sequence: "uint32" });

export function load(file: string, debianPackage: string): ReturnType<typeof koffi.load> {
  try {
    return koffi.load(file);
  } catch {
    throw new Error(`${file} is missing; install it (Debian: apt install ${debianPackage})`);
  }
}

const libc = koffi.load(null);
const libxcb = load("libxcb.so.1", "libxcb1");

export const getenv: (name: string) => string | null = libc.func("const char *getenv(const char *)");
export const poll: (fds: Buffer, count: number, ms: number) => number = libc.func(
  "int poll(void *, ulong, int)",
);
const memcpy = libc.func("void *memcpy(void *, void *, size_t)");
export const free: (memory: Pointer) => void = libc.func("void free(void *)");

export function copyBytes(memory: Pointer, length: number): Buffer {
  const bytes = Buffer.allocUnsafeSlow(length);
  memcpy(bytes, memory, length);
  return bytes;
}

const AUTH_INFO = koffi.struct({ nameLength: "int", name: "str", dataLength: "int", data: "void *" });
export const connect = libxcb.func("xcb_connect_to_display_with_auth_info", "void *", [
  "str",
  koffi.pointer(AUTH_INFO),
  "void *",
]);
export const disconnect = libxcb.func("void xcb_disconnect(void *)");
export const hasError = libxcb.func("int xcb_connection_has_error(void *)");
export const getSetup = libxcb.func("void *xcb_get_setup(void *)");
export const getFileDescriptor = libxcb.func("int xcb_get_file_descriptor(void *)");
export const generateId = libxcb.func("uint32 xcb_generate_id(void *)");
export const flush = libxcb.func("int xcb_flush(void *)");
export const pollForReply = libxcb.func(
  "int xcb_poll_for_reply(void *, uint32, _Out_ void **, _Out_ void **)",
);
export const pollForEvent = libxcb.func("void *xcb_poll_for_event(void *)");

function request(name: string, parameters: string, library = libxcb): Request {
  return library.func(`xcb_${name}`, COOKIE, ["void *", ...(parameters ? parameters.split(", ") : [])]);
}

export const internAtom = request("intern_atom", "uint8, uint16, str");
export const queryExtension = request("query_extension", "uint16, str");
export const getProperty = request("get_property", "uint8, uint32, uint32, uint32, uint32, uint32");
export const changeProperty = request(
  "change_property",
  "uint8, uint32, uint32, uint32, uint8, uint32, void *",
);
export const getWindowAttributes = request("get_window_attributes", "uint32");
export const changeWindowAttributes = request("change_window_attributes", "uint32, uint32, void *");
export const configureWindow = request("configure_window", "uint32, uint16, void *");
export const getGeometry = request("get_geometry", "uint32");
export const queryTree = request("query_tree", "uint32");
export const translateCoordinates = request("translate_coordinates", "uint32, uint32, int16, int16");
export const getImage = request("get_image", "uint8, uint32, int16, int16, uint16, uint16, uint32");
export const sendEvent = request("send_event", "uint8, uint32, uint32, void *");
export const getInputFocus = request("get_input_focus", "");
export const setInputFocus = request("set_input_focus", "uint8, uint32, uint32");
export const getSelectionOwner = request("get_selection_owner", "uint32");
export const warpPointer = request(
  "warp_pointer",
  "uint32, uint32, int16, int16, uint16, uint16, int16, int16",
);
export const grabPointer = request(
  "grab_pointer",
  "uint8, uint32, uint16, uint8, uint8, uint32, uint32, uint32",
);
export const ungrabPointer = request("ungrab_pointer", "uint32");
export const queryPointer = request("query_pointer", "uint32");
export const getKeyboardMapping = request("get_keyboard_mapping", "uint8, uint8");
export const changeKeyboardMapping = request("change_keyboard_mapping", "uint8, uint8, uint8, void *");

let boundFakeInput: Request | undefined;
/** XTEST is a separate shared object, loaded only for scripts that click or type. */
export const fakeInput: Request = (...args) => {
  const parameters = "uint8, uint8, uint32, uint32, int16, int16, uint8";
  boundFakeInput ??= request("test_fake_input", parameters, load("libxcb-xtest.so.0", "libxcb-xtest0"));
  return boundFakeInput(...args);
};

const sendRequest = libxcb.func("uint32 xcb_send_request(void *, int, void *, void *)");
const REPORT_ERRORS = 1;
const IOVEC = koffi.struct({ base: "uintptr_t", length: "size_t" });
const REQUEST_INFO = koffi.struct({ parts: "size_t", extension: "void *", opcode: "uint8", isVoid: "uint8" });

/** A request of an extension that is written out by hand, which spares users the extension's library. */
export function extensionRequest(
  opcode: number,
  minorOpcode: number,
  body: Buffer,
  answer?: "no reply",
): Request {
  return (connection) => {
    // One buffer holds the list of parts and the one part. libxcb uses the two entries before it as its own.
    const entry = koffi.sizeof(IOVEC);
    const memory = Buffer.concat([Buffer.alloc(3 * entry), Buffer.from([opcode, minorOpcode, 0, 0]), body]);
    const part = memory.subarray(3 * entry);
    koffi.encode(memory, 2 * entry, IOVEC, { base: koffi.address(part), length: part.length });
    const info = Buffer.alloc(koffi.sizeof(REQUEST_INFO));
    koffi.encode(info, REQUEST_INFO, { parts: 1, extension: null, opcode, isVoid: answer ? 1 : 0 });
    return {
      sequence: sendRequest(connection, answer ? 0 : REPORT_ERRORS, memory.subarray(2 * entry), info),
    };
  };
}

export function words(...values: number[]): Buffer {
  return Buffer.from(Uint32Array.from(values).buffer);
}

export function readWords(bytes: Buffer): number[] {
  return Array.from({ length: bytes.length >> 2 }, (_, index) => bytes.readUInt32LE(index * 4));
}
