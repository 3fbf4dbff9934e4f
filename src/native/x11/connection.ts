import { DesktopFailure, WidgetGone } from "../desktop-failure.js";
import { COOKIE_METHOD, readCookie } from "./authority.js";
import { SERVER_LIMIT_MS, serverFrozen } from "./server-check.js";
import * as xcb from "./xcb.js";

type Arguments = Parameters<xcb.Request> extends [unknown, ...infer Rest] ? Rest : never;

const POLLIN = 1;
const BAD_WINDOW = 3;
const BAD_DRAWABLE = 9;
const CLIENT_MESSAGE = 33;
const MAX_PROPERTY_WORDS = 65_536;

/** A connection to an X server. Replies are the protocol's own bytes. */
export class Connection {
  readonly root: number;
  readonly keycodes: { first: number; last: number };
  /** Whether a pixel is the four bytes blue, green, red and one unused. */
  readonly hasBgrxPixels: boolean;
  private readonly display: string;
  private pointer: xcb.Pointer | undefined;
  private failure: Error | undefined;
  private readonly atoms = new Map<string, number>();

  constructor(env: NodeJS.ProcessEnv) {
    this.display = env.DISPLAY ?? "";
    const screenNumber = Buffer.alloc(4);
    const pointer: xcb.Pointer = xcb.connect(this.display, this.authorization(env), screenNumber);
    if (xcb.hasError(pointer)) {
      xcb.disconnect(pointer);
      throw new Error(
        `cannot connect to the display "${this.display}"; check DISPLAY and XAUTHORITY, or use mrl run --desktops 1`,
      );
    }
    this.pointer = pointer;
    const setupPointer = xcb.getSetup(pointer);
    const setup = xcb.copyBytes(setupPointer, 8 + 4 * xcb.copyBytes(setupPointer, 8).readUInt16LE(6));
    const screen = screenInSetup(setup, screenNumber.readInt32LE());
    this.root = screen.readUInt32LE(0);
    this.keycodes = { first: setup.readUInt8(34), last: setup.readUInt8(35) };
    this.hasBgrxPixels = setup.readUInt8(30) === 0 && [24, 32].includes(screen.readUInt8(38));
  }

  /** Sends a request that has no reply. It leaves with the next `ask` or `sync`. */
  tell(request: xcb.Request, ...args: Arguments): void {
    request(this.live(), ...args);
  }

  ask(request: xcb.Request, ...args: Arguments): Buffer {
    const sequence = this.send(request, ...args);
    // It polls, because xcb_wait_for_reply on a frozen server would block this thread where nothing can end
    // it.
    const deadline = performance.now() + SERVER_LIMIT_MS;
    for (;;) {
      const reply = this.nextReply(sequence);
      if (reply) return reply;
      if (performance.now() > deadline) {
        // The connection is given up for good, or every later script would wait as long.
        this.failure = serverFrozen(this.display);
        throw this.failure;
      }
      xcb.poll(xcb.words(xcb.getFileDescriptor(this.live()), POLLIN), 1, 100);
    }
  }

  /** Sends a request at once, and gives the number by which `nextReply` knows it. */
  send(request: xcb.Request, ...args: Arguments): number {
    const { sequence } = request(this.live(), ...args);
    xcb.flush(this.live());
    return sequence;
  }

  /** Undefined if no reply has come yet. A few requests get many. */
  nextReply(sequence: number): Buffer | undefined {
    const reply: (xcb.Pointer | null)[] = [null];
    const error: (xcb.Pointer | null)[] = [null];
    if (!xcb.pollForReply(this.live(), sequence, reply, error)) return undefined;
    if (reply[0]) return take(reply[0], 32 + 4 * xcb.copyBytes(reply[0], 8).readUInt32LE(4));
    if (!error[0]) throw this.lost();
    const code = take(error[0], 32).readUInt8(1);
    if (code === BAD_WINDOW || code === BAD_DRAWABLE) throw new WidgetGone();
    throw new DesktopFailure(`the display "${this.display}" refused a request (X error ${code})`);
  }

  /** Returns once the server has carried out all requests so far. */
  sync(): void {
    this.ask(xcb.getInputFocus);
  }

  atom(name: string): number {
    const atom = this.atoms.get(name) ?? this.ask(xcb.internAtom, 0, name.length, name).readUInt32LE(8);
    this.atoms.set(name, atom);
    return atom;
  }

  hasExtension(name: string): boolean {
    return this.opcodeOf(name) !== undefined;
  }

  /** The number by which requests name an extension. Undefined if the server does not have it. */
  opcodeOf(name: string): number | undefined {
    const reply = this.ask(xcb.queryExtension, name.length, name);
    return reply.readUInt8(8) === 0 ? undefined : reply.readUInt8(9);
  }

  /** A property of a window. Its bytes are empty if the window does not have it. */
  property(window: number, name: string): { type: number; bytes: Buffer } {
    const reply = this.ask(xcb.getProperty, 0, window, this.atom(name), 0, 0, MAX_PROPERTY_WORDS);
    const length = (reply.readUInt32LE(16) * reply.readUInt8(1)) / 8;
    return { type: reply.readUInt32LE(8), bytes: reply.subarray(32, 32 + length) };
  }

  numbers(window: number, name: string): number[] {
    return xcb.readWords(this.property(window, name).bytes);
  }

  text(window: number, name: string): string {
    const { type, bytes } = this.property(window, name);
    return bytes.toString(type === this.atom("UTF8_STRING") ? "utf8" : "latin1");
  }

  sendMessage(to: { window: number; mask: number }, about: number, type: string, data: number[]): void {
    const event = Buffer.alloc(32);
    xcb.words(CLIENT_MESSAGE | (32 << 8), about, this.atom(type), ...data).copy(event);
    this.tell(xcb.sendEvent, 0, to.window, to.mask, event);
    this.sync();
  }

  /** Empties the event queue, and gives the data of the client messages in it. */
  takeMessages(): number[][] {
    const messages = [];
    for (let next = xcb.pollForEvent(this.live()); next; next = xcb.pollForEvent(this.live())) {
      const event = take(next, 32);
      if ((event.readUInt8(0) & 0x7f) === CLIENT_MESSAGE) messages.push(xcb.readWords(event.subarray(12)));
    }
    return messages;
  }

  close(): void {
    if (this.pointer) xcb.disconnect(this.pointer);
    this.pointer = undefined;
  }

  /** The connection as libxcb has it. Throws if it is lost. */
  live(): xcb.Pointer {
    if (this.failure) throw this.failure;
    if (!this.pointer || xcb.hasError(this.pointer)) throw this.lost();
    return this.pointer;
  }

  private lost(): Error {
    return new Error(`the connection to the display "${this.display}" was lost; restart it and run again`);
  }

  /** libxcb reads the process's own XAUTHORITY, but a worker thread may have been given another. */
  private authorization({ XAUTHORITY: file }: NodeJS.ProcessEnv): object | null {
    const data = file && file !== xcb.getenv("XAUTHORITY") ? readCookie(file, this.display) : undefined;
    return data
      ? { nameLength: COOKIE_METHOD.length, name: COOKIE_METHOD, dataLength: data.length, data }
      : null;
  }
}

function take(memory: xcb.Pointer, length: number): Buffer {
  try {
    return xcb.copyBytes(memory, length);
  } finally {
    xcb.free(memory);
  }
}

/** The screens follow the vendor's name and the pixel formats, each with its lists of depths and visuals. */
function screenInSetup(setup: Buffer, screenNumber: number): Buffer {
  let at = 40 + ((setup.readUInt16LE(24) + 3) & ~3) + 8 * setup.readUInt8(29);
  for (let skipped = 0; skipped < screenNumber; skipped++) {
    const depths = setup.readUInt8(at + 39);
    at += 40;
    for (let depth = 0; depth < depths; depth++) at += 8 + 24 * setup.readUInt16LE(at + 2);
  }
  return setup.subarray(at);
}
