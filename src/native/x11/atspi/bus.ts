// AT-SPI, spoken over D-Bus. libatspi keeps global state, and crashes in a second thread.
import dbus from "dbus-native";
import { describeError } from "../../../text/errors.js";
import { ANSWER_LIMIT_MS, DesktopFailure, NotResponding, WidgetGone } from "../../desktop-failure.js";
import type { Waiter } from "../../waiter.js";

/** An accessible object: the bus name of its program, and its path there. */
export type Reference = readonly [busName: string, path: string];

export type Toolkit = "gtk3" | "gtk4" | "qt" | "chromium" | "firefox" | "java" | "other";

const TOOLKITS_BY_NAME: Readonly<Record<string, Toolkit>> = {
  qt: "qt",
  chromium: "chromium",
  gecko: "firefox",
  "j2se-access-bridge": "java",
};
/** Calls under way at once. More would only queue in the program, until the last one timed out. */
const MAX_OPEN_CALLS = 32;
const REMEMBERED_EVENTS = 16;
const GONE = /ServiceUnknown|UnknownObject|NameHasNoOwner|NoReply/;
const CURE =
  "it needs a session bus and its package (Debian: apt install at-spi2-core); mrl run --desktops 1 starts both";
const DAEMON: Reference = ["org.freedesktop.DBus", "/org/freedesktop/DBus"];
const REGISTRY: Reference = ["org.a11y.atspi.Registry", "/org/a11y/atspi/accessible/root"];
const EVENT_REGISTRY: Reference = ["org.a11y.atspi.Registry", "/org/a11y/atspi/registry"];

export class AccessibilityBus {
  private readonly toolkits = new Map<string, Toolkit>();
  private recentlyAnnounced: Reference[] | undefined;
  private answers: Map<string, Promise<unknown>> | undefined;
  private openCalls = 0;
  private readonly queuedCalls: { resume(): void; fail(error: Error): void }[] = [];

  private constructor(
    private readonly bus: dbus.MessageBus,
    private readonly waiter: Waiter,
  ) {}

  /** `published` is the bus address that the root window holds, or empty. */
  static async connect(env: NodeJS.ProcessEnv, published: string, waiter: Waiter): Promise<AccessibilityBus> {
    let bus: dbus.MessageBus | undefined;
    try {
      bus = dial(env.AT_SPI_BUS_ADDRESS || published || (await askSessionBus(env)));
      await bus.invoke(methodCall(REGISTRY, "org.a11y.atspi.Accessible.GetChildren"));
      return new AccessibilityBus(bus, waiter);
    } catch (error) {
      bus?.connection.stream.destroy();
      throw new Error(
        `controls are read through AT-SPI, which is not there (${describeError(error)}); ${CURE}`,
      );
    }
  }

  get isOpen(): boolean {
    return !this.bus.connection.stream.destroyed;
  }

  /** `method` is an AT-SPI interface and its member, such as `Text.GetText`. */
  call<T>(target: Reference, method: string, signature = "", ...body: unknown[]): Promise<T> {
    return this.invoke(methodCall(target, `org.a11y.atspi.${method}`, signature, body));
  }

  async get<T>(target: Reference, property: string): Promise<T> {
    const [owner, name] = property.split(".");
    const body = [`org.a11y.atspi.${owner}`, name];
    const variant = await this.invoke(methodCall(target, "org.freedesktop.DBus.Properties.Get", "ss", body));
    return dbus.variantValue<T>(variant);
  }

  setValue(target: Reference, value: number): Promise<void> {
    const body = ["org.a11y.atspi.Value", "CurrentValue", ["d", value]];
    return this.invoke(methodCall(target, "org.freedesktop.DBus.Properties.Set", "ssv", body));
  }

  async toolkitOf(application: Reference): Promise<Toolkit> {
    const known = this.toolkits.get(application[0]);
    if (known) return known;
    const name = (await this.get<string>(application, "Application.ToolkitName")).toLowerCase();
    let toolkit: Toolkit = TOOLKITS_BY_NAME[name] ?? "other";
    if (name === "gtk" || name === "gail") {
      toolkit =
        Number.parseInt(await this.get(application, "Application.Version"), 10) >= 4 ? "gtk4" : "gtk3";
    }
    if (toolkit === "qt") await this.listenForMenus();
    this.toolkits.set(application[0], toolkit);
    return toolkit;
  }

  /** The objects that last announced being shown or focused, newest first. */
  announced(): Reference[] {
    return this.recentlyAnnounced ?? [];
  }

  children(parent: Reference): Promise<Reference[]> {
    return this.call(parent, "Accessible.GetChildren");
  }

  /**
   * The applications of a process. It asks only the registry and the bus, so a hung program cannot hold it
   * up.
   */
  async applicationsOf(pid: number): Promise<Reference[]> {
    const applications = await this.children(REGISTRY);
    const pids = await Promise.allSettled(
      applications.map(([busName]) =>
        this.invoke(methodCall(DAEMON, "org.freedesktop.DBus.GetConnectionUnixProcessID", "s", [busName])),
      ),
    );
    this.waiter.checkInterrupt();
    return applications.filter(
      (_, index) => pids[index]?.status === "fulfilled" && pids[index].value === pid,
    );
  }

  /** Runs `read`, during which a repeated question gets its first answer. It must not wait for any change. */
  async askingOnce<T>(read: () => Promise<T>): Promise<T> {
    this.answers = new Map();
    try {
      return await read();
    } finally {
      this.answers = undefined;
    }
  }

  close(): void {
    this.bus.connection.stream.destroy();
  }

  /** A Qt context menu is no child of anything, so only its events lead to it. */
  private async listenForMenus(): Promise<void> {
    if (this.recentlyAnnounced) return;
    this.recentlyAnnounced = [];
    this.bus.connection.on("message", ({ member, sender, path, body }: dbus.Message) => {
      if (member !== "StateChanged" || !sender || !path || body?.[1] !== 1) return;
      this.recentlyAnnounced = [[sender, path] as const, ...this.announced()].slice(0, REMEMBERED_EVENTS);
    });
    for (const state of ["showing", "focused"]) {
      const rule = `type='signal',interface='org.a11y.atspi.Event.Object',member='StateChanged',arg0='${state}'`;
      await this.invoke(methodCall(DAEMON, "org.freedesktop.DBus.AddMatch", "s", [rule]));
      await this.call(EVENT_REGISTRY, "Registry.RegisterEvent", "s", `object:state-changed:${state}`);
    }
  }

  private invoke<T>(message: dbus.Message): Promise<T> {
    const { answers } = this;
    if (!answers) return this.invokeInTurn(message);
    const question = JSON.stringify(message);
    if (!answers.has(question)) answers.set(question, this.invokeInTurn(message));
    return answers.get(question) as Promise<T>;
  }

  private async invokeInTurn<T>(message: dbus.Message): Promise<T> {
    if (this.openCalls < MAX_OPEN_CALLS) this.openCalls++;
    else await new Promise<void>((resume, fail) => this.queuedCalls.push({ resume, fail }));
    try {
      return await this.send(message);
    } catch (error) {
      // The queued calls fail too. Otherwise each batch of them would wait for the hung program in turn.
      if (error instanceof NotResponding) for (const { fail } of this.queuedCalls.splice(0)) fail(error);
      throw error;
    } finally {
      const next = this.queuedCalls.shift();
      if (next) next.resume();
      else this.openCalls--;
    }
  }

  private async send<T>(message: dbus.Message): Promise<T> {
    this.waiter.checkInterrupt();
    const interrupt = new AbortController();
    const watch = setInterval(() => {
      try {
        this.waiter.checkInterrupt();
      } catch (reason) {
        interrupt.abort(reason);
      }
    }, 100);
    try {
      return (await this.bus.invoke(message, { signal: interrupt.signal })) as T;
    } catch (error) {
      throw interrupt.signal.aborted ? interrupt.signal.reason : explain(error);
    } finally {
      clearInterval(watch);
    }
  }
}

function explain(error: unknown): Error {
  if (error instanceof dbus.TimeoutError) return new NotResponding();
  if (!(error instanceof dbus.DBusError) || error instanceof dbus.ConnectionClosedError) {
    return new Error(`the accessibility bus failed: ${describeError(error)}`);
  }
  if (GONE.test(error.dbusName ?? "")) return new WidgetGone();
  return new DesktopFailure(
    "the program does not let this control be read or used that way; try WIN.Click and WIN.Keys",
  );
}

function methodCall(
  [destination, path]: Reference,
  method: string,
  signature = "",
  body: unknown[] = [],
): dbus.Message {
  const dot = method.lastIndexOf(".");
  const call = { destination, path, interface: method.slice(0, dot), member: method.slice(dot + 1) };
  return signature ? { ...call, signature, body } : call;
}

function dial(address: string): dbus.MessageBus {
  // dbus-native does not undo the escapes in an address.
  const socket = /(?:^|;)unix:(?:[^;]*,)?path=([^,;]+)/.exec(address)?.[1];
  const where = socket ? { socket: decodeURIComponent(socket) } : { busAddress: address };
  const bus = dbus.createClient({ ...where, timeout: ANSWER_LIMIT_MS });
  // Closing fails the pending calls, which report the error.
  bus.connection.on("error", () => bus.connection.stream.destroy());
  return bus;
}

async function askSessionBus(env: NodeJS.ProcessEnv): Promise<string> {
  if (!env.DBUS_SESSION_BUS_ADDRESS) throw new Error("there is no session bus");
  const session = dial(env.DBUS_SESSION_BUS_ADDRESS);
  try {
    return (await session.invoke(
      methodCall(["org.a11y.Bus", "/org/a11y/bus"], "org.a11y.Bus.GetAddress"),
    )) as string;
  } finally {
    session.connection.stream.destroy();
  }
}
