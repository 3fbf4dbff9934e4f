// The X server reports each input twice: as it comes from its device, with the pointer's place and the modifiers, and as
// it is delivered to a client. Only the second tells who got it, whatever has the focus or has grabbed the keyboard.
import type { Point } from "../../geometry.js";
import { Waiter } from "../../waiter.js";
import type { HeardInput, Listener, Owns } from "../../watching/observer.js";
import type { Modifier, MouseButton } from "../../watching/user-input.js";
import { Connection } from "../connection.js";
import { SERVER_LIMIT_MS } from "../server-check.js";
import { processOfClient } from "../window-info.js";
import * as xcb from "../xcb.js";
import { Frames } from "./frames.js";
import { KeyText } from "./key-text.js";
import {
  BUTTON_PRESS,
  BUTTON_RELEASE,
  GENERIC_EVENT,
  KEY_PRESS,
  RecordStream,
  type Report,
} from "./record-stream.js";

const MODIFIER_MASKS: readonly [Modifier, number][] = [
  ["ctrl", 0x4],
  ["shift", 0x1],
  ["alt", 0x8],
  ["win", 0x40],
];
const BUTTONS: Readonly<Record<number, MouseButton>> = { 1: "left", 2: "middle", 3: "right" };
const WHEEL_STEPS: Readonly<Record<number, number>> = { 4: -1, 5: 1 };
/** A window manager may hold a click back, so some later input can come before its delivery. */
const MAX_UNDELIVERED = 64;

interface DeviceEvent {
  readonly type: number;
  /** The keycode, or the number of the button. */
  readonly detail: number;
  readonly time: number;
  readonly point: Point;
  readonly mask: number;
}

interface Recipient {
  readonly pid: number;
  readonly window: number;
}

export class X11Listener implements Listener {
  private readonly stream: RecordStream;
  private readonly keys: KeyText;
  private readonly frames: Frames;
  private readonly inputOpcode: number | undefined;
  private hasStarted = false;
  private undelivered: DeviceEvent[] = [];
  private readonly heard: HeardInput[] = [];
  /** Who got the press of each button that is down in the program. */
  private readonly held = new Map<number, Recipient>();
  /** The process of each client that is the program's. It is noted early, as the input may be what ends it. */
  private readonly processes = new Map<number, number | undefined>();

  static async start(owns: Owns, env: NodeJS.ProcessEnv): Promise<X11Listener> {
    const x = new Connection(env);
    try {
      const listener = new X11Listener(x, owns, env);
      const hasStarted = (): boolean => listener.take() && listener.hasStarted;
      if (await new Waiter().until(hasStarted, SERVER_LIMIT_MS)) return listener;
      listener.stream.close();
      throw new Error("the X server does not begin to report input");
    } catch (error) {
      x.close();
      throw error;
    }
  }

  private constructor(
    private readonly x: Connection,
    private readonly owns: Owns,
    env: NodeJS.ProcessEnv,
  ) {
    this.keys = new KeyText(x, env);
    this.frames = new Frames(x);
    this.inputOpcode = x.opcodeOf("XInputExtension");
    this.stream = new RecordStream(x, env);
  }

  take(): HeardInput[] {
    this.keys.forgetLayout();
    for (const report of this.stream.take()) this.note(report);
    return this.heard.splice(0);
  }

  async flush(): Promise<void> {
    // The server passes on its reports whenever it has written to any client.
    this.x.sync();
    this.frames.look();
  }

  async close(): Promise<void> {
    this.keys.close();
    this.x.close();
    this.stream.close();
  }

  private note(report: Report): void {
    if (report.kind === "start") this.hasStarted = true;
    else if (report.kind === "client started") this.ownProcessOf(report.client);
    else if (report.kind === "client ended") this.processes.delete(report.client);
    else if (report.kind === "layout changed") this.keys.noteNewLayout();
    else if (report.kind === "keys reassigned") this.noteReassigned(report.bytes);
    else if (report.kind === "event" && report.client === 0) this.noteDeviceEvent(report.bytes);
    else if (report.kind === "event") this.noteDelivery(report.client, report.bytes);
  }

  private noteReassigned(request: Buffer): void {
    const [count, first, perKey] = [request.readUInt8(1), request.readUInt8(4), request.readUInt8(5)];
    const keysyms = xcb.readWords(request.subarray(8));
    for (let n = 0; n < count; n++)
      this.keys.noteReassigned(first + n, keysyms.slice(n * perKey, (n + 1) * perKey));
  }

  private noteDeviceEvent(bytes: Buffer): void {
    const event = {
      type: bytes.readUInt8(0),
      detail: bytes.readUInt8(1),
      time: bytes.readUInt32LE(4),
      point: { x: bytes.readInt16LE(20), y: bytes.readInt16LE(22) },
      mask: bytes.readUInt16LE(28),
    };
    this.undelivered = [...this.undelivered.slice(1 - MAX_UNDELIVERED), event];
    this.hearReleases();
  }

  private noteDelivery(client: number, bytes: Buffer): void {
    const isGeneric = bytes.readUInt8(0) === GENERIC_EVENT;
    if (isGeneric && bytes.readUInt8(1) !== this.inputOpcode) return;
    // XInput 2 gives its events the numbers of the core protocol's.
    const [type, detail, time, window] = isGeneric
      ? [bytes.readUInt16LE(8), bytes.readUInt32LE(16), bytes.readUInt32LE(12), bytes.readUInt32LE(24)]
      : [bytes.readUInt8(0), bytes.readUInt8(1), bytes.readUInt32LE(4), bytes.readUInt32LE(12)];
    const event = this.undelivered.find(
      (each) => each.type === type && each.detail === detail && each.time === time,
    );
    if (!event || type === BUTTON_RELEASE) return;
    const pid = this.ownProcessOf(client);
    const recipient =
      pid === undefined ? this.framedAt(event) : { pid, window: this.frames.topWindowOf(window) };
    if (!recipient) return;
    this.hear(event, recipient);
    this.hearReleases();
  }

  /** A release belongs to whoever got its press, also if that window has gone and nobody gets it. */
  private hearReleases(): void {
    for (const event of this.undelivered) {
      const press = event.type === BUTTON_RELEASE && this.held.get(event.detail);
      if (press) this.hear(event, press);
    }
  }

  private hear(event: DeviceEvent, { pid, window }: Recipient): void {
    const { type, detail, time, point, mask } = event;
    // Earlier events of this button or key went elsewhere.
    const at = this.undelivered.indexOf(event);
    this.undelivered = this.undelivered.filter((each, index) => index > at || each.detail !== detail);
    const modifiers = MODIFIER_MASKS.flatMap(([name, bit]) => (mask & bit ? [name] : []));
    const common = { time, point, modifiers, pid, window };
    const steps = WHEEL_STEPS[detail];
    const button = steps ? undefined : (BUTTONS[detail] ?? "other");
    if (type === KEY_PRESS) {
      const typed = this.keys.press(
        detail,
        mask,
        modifiers.some((name) => name !== "shift"),
      );
      if (typed) this.heard.push({ ...common, kind: "key", ...typed });
    } else if (button) {
      if (type === BUTTON_PRESS) this.held.set(detail, { pid, window });
      else this.held.delete(detail);
      this.heard.push({ ...common, kind: type === BUTTON_PRESS ? "press" : "release", button });
    } else if (steps) this.heard.push({ ...common, kind: "wheel", steps });
  }

  private ownProcessOf(client: number): number | undefined {
    if (!this.processes.has(client)) {
      const pid = processOfClient(this.x, client);
      this.processes.set(client, pid !== undefined && this.owns(pid) ? pid : undefined);
    }
    return this.processes.get(client);
  }

  /** A press on a title bar goes to the window manager, and counts for the window in that frame. */
  private framedAt({ type, point }: DeviceEvent): Recipient | undefined {
    const { window = 0, pid } = (type === BUTTON_PRESS && this.frames.frameAt(point)) || {};
    return pid !== undefined && this.owns(pid) ? { pid, window } : undefined;
  }
}
