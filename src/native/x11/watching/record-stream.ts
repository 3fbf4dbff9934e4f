// The RECORD extension, by which the X server reports what it does for other clients.
import { Connection } from "../connection.js";
import * as xcb from "../xcb.js";

const QUERY_VERSION = 0;
const CREATE_CONTEXT = 1;
const ENABLE_CONTEXT = 5;
const ALL_CLIENTS = 3;
const CATEGORIES = ["event", "request", "client started", "client ended", "start"] as const;
const EVENT_BYTES = 32;
const CHANGE_KEYBOARD_MAPPING = 100;
const XKB_SET_MAP = 9;
const XKB_GET_KEYBOARD_BY_NAME = 23;

export const KEY_PRESS = 2;
export const BUTTON_PRESS = 4;
export const BUTTON_RELEASE = 5;
/** XInput 2 sends its events as these. Only their first 32 bytes are reported. */
export const GENERIC_EVENT = 35;

/** `client` is the first of the client's ids. It is 0 for an event as it comes from its device. */
export type Report = { readonly client: number } & (
  | { readonly kind: "event"; readonly bytes: Buffer }
  | { readonly kind: "keys reassigned"; readonly bytes: Buffer }
  | { readonly kind: "layout changed" | "client started" | "client ended" | "start" }
);

export class RecordStream {
  /** The server takes no more requests on a connection that it reports on. */
  private readonly data: Connection;
  private readonly sequence: number;

  /** The reports end when `control` is closed. */
  constructor(control: Connection, env: NodeJS.ProcessEnv) {
    const opcode = control.opcodeOf("RECORD");
    if (opcode === undefined)
      throw new Error("the X server does not report input; enable its RECORD extension");
    const context = xcb.generateId(control.live());
    const ranges = rangesToReport(control.opcodeOf("XKEYBOARD") ?? 0);
    const creation = Buffer.concat([xcb.words(context, 0, 1, ranges.length, ALL_CLIENTS), ...ranges]);
    control.ask(xcb.extensionRequest(opcode, QUERY_VERSION, xcb.words(1 | (13 << 16))));
    control.tell(xcb.extensionRequest(opcode, CREATE_CONTEXT, creation, "no reply"));
    control.sync();
    this.data = new Connection(env);
    this.sequence = this.data.send(xcb.extensionRequest(opcode, ENABLE_CONTEXT, xcb.words(context)));
  }

  take(): Report[] {
    const reports: Report[] = [];
    const next = (): Buffer | undefined => this.data.nextReply(this.sequence);
    for (let reply = next(); reply; reply = next()) reports.push(...reportsIn(reply));
    return reports;
  }

  close(): void {
    this.data.close();
  }
}

/**
 * The offsets are those of the protocol's RECORDRANGE: 0 for core requests, 4 for those of extensions, 16 for delivered
 * events, 18 for those of devices, and 22 for the start and end of clients.
 */
function rangesToReport(xkbOpcode: number): Buffer[] {
  const range = (...parts: [offset: number, ...bytes: number[]][]): Buffer => {
    const whole = Buffer.alloc(24);
    for (const [offset, ...bytes] of parts) whole.set(bytes, offset);
    return whole;
  };
  const xkbRequest = (minor: number): Buffer => range([4, xkbOpcode, xkbOpcode, minor, 0, minor, 0]);
  return [
    // One span of delivered events, though few are needed: with several, the server loses those numbered above 31.
    range([16, KEY_PRESS, GENERIC_EVENT]),
    range([18, KEY_PRESS, KEY_PRESS]),
    range([18, BUTTON_PRESS, BUTTON_RELEASE]),
    range([0, CHANGE_KEYBOARD_MAPPING, CHANGE_KEYBOARD_MAPPING], [22, 1, 1]),
    xkbRequest(XKB_SET_MAP),
    xkbRequest(XKB_GET_KEYBOARD_BY_NAME),
  ];
}

function reportsIn(reply: Buffer): Report[] {
  const [kind, client, data] = [CATEGORIES[reply.readUInt8(1)], reply.readUInt32LE(12), reply.subarray(32)];
  if (kind !== "event" && kind !== "request") return kind ? [{ kind, client }] : [];
  const reports: Report[] = [];
  for (let at = 0; at < data.length; ) {
    // A request too large for its length field has the length in the next word.
    const length =
      kind === "event" ? EVENT_BYTES : 4 * (data.readUInt16LE(at + 2) || data.readUInt32LE(at + 4));
    const bytes = data.subarray(at, at + length);
    if (kind === "event") reports.push({ kind, client, bytes });
    else if (bytes[0] === CHANGE_KEYBOARD_MAPPING) reports.push({ kind: "keys reassigned", client, bytes });
    else reports.push({ kind: "layout changed", client });
    at += length;
  }
  return reports;
}
