// AT-SPI, spoken over D-Bus. libatspi keeps global state, and crashes in a second thread.
import dbus from "dbus-native";
import { describeError } from "../../errors.js";
import { ANSWER_LIMIT_MS, DesktopFailure, NotResponding, WidgetGone } from "../desktop-failure.js";
import type { Waiter } from "../waiter.js";

/** An accessible object: the bus name of its program, and its path there. */
export type Reference = readonly [busName: string, path: string];

const GONE = /ServiceUnknown|UnknownObject|NameHasNoOwner|NoReply/;
const CURE =
  "it needs a session bus and its package (Debian: apt install at-spi2-core); mrl run --desktops 1 starts both";
const DAEMON: Reference = ["org.freedesktop.DBus", "/org/freedesktop/DBus"];
const REGISTRY: Reference = ["org.a11y.atspi.Registry", "/org/a11y/atspi/accessible/root"];

export class AccessibilityBus {
  private constructor(
    private readonly bus: dbus.MessageBus,
    private readonly waiter: Waiter,
  ) {}

  /** `published` is the address on the root window, if one is there. */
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

  children(parent: Reference): Promise<Reference[]> {
    return this.call(parent, "Accessible.GetChildren");
  }

  /** Asks only the registry and the bus, so another program that hangs does not hold us up. */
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

  close(): void {
    this.bus.connection.stream.destroy();
  }

  private async invoke<T>(message: dbus.Message): Promise<T> {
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
      throw interrupt.signal.aborted ? interrupt.signal.reason : explain(error, message);
    } finally {
      clearInterval(watch);
    }
  }
}

function explain(error: unknown, { member }: dbus.Message): Error {
  if (error instanceof dbus.TimeoutError) return new NotResponding();
  if (!(error instanceof dbus.DBusError) || error instanceof dbus.ConnectionClosedError) {
    return new Error(`the accessibility bus failed: ${describeError(error)}`);
  }
  if (GONE.test(error.dbusName ?? "")) return new WidgetGone();
  return new DesktopFailure(`the control does not support ${member} (${error.message.trim()})`);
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
  // The library does not undo the escapes in an address.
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
