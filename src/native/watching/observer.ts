// What a system has to provide for watching a program. x11/watching/ and win32/watching/ do.
import type { TopWindow, Widget } from "../desktop.js";
import type { Rect } from "../geometry.js";
import { NAMED_KEYS, type NamedKey } from "../keys.js";
import type { ItemTarget, MenuTarget, RawInput, SeenControl } from "./user-input.js";

/** `window` is the handle of the top window or popup that got the input. */
export type HeardInput = RawInput & { readonly window: number };

export interface Listener {
  /** The program's input since the last call. It never waits. */
  take(): HeardInput[];
  /** Waits until all input so far can be taken. */
  flush(): Promise<void>;
  close(): Promise<void>;
}

/** An area of the screen that stands for a control, a menu entry or an item. */
export interface Place<T> {
  readonly rect: Rect;
  /** 0 in the window itself, 1 in a menu or drop-down list, and more in submenus. */
  readonly layer: number;
  readonly target: T;
}

export interface Contents {
  readonly controls: Place<SeenControl>[];
  readonly menuEntries: Place<MenuTarget>[];
  /** An item's parents in a tree are looked up only when it is used. */
  readonly items: Place<() => Promise<ItemTarget>>[];
  /** `mayHideInput` is set for a control that could take a password without saying so, such as a terminal. */
  readonly focus: { readonly control: SeenControl; readonly mayHideInput: boolean } | undefined;
}

export interface Observer {
  readonly listener: Listener;
  contentsOf(window: TopWindow): Promise<Contents>;
}

export type Owns = (pid: number) => boolean;

/** The `observer.ts` of a system. */
export interface System {
  observe(owns: Owns, env: NodeJS.ProcessEnv): Promise<Observer>;
  /** Whether a window that the desktop lists is only a menu, a drop-down list or a tooltip. */
  isPopup?(window: TopWindow): boolean;
}

export function nameOfKey(matches: (key: NamedKey) => boolean): string | undefined {
  return [...NAMED_KEYS].find(([, key]) => typeof key !== "string" && matches(key))?.[0];
}

/** Leaves out control characters, which some keys give. */
export const printableText = (text: string): string => text.replace(/\p{Cc}/gu, "");

/** Reads what a search and a recorder ask of a control, and keeps the answers, failures too. */
export async function remember(
  live: Widget,
  { identity, isPassword, isEnabled }: Pick<SeenControl, "identity" | "isPassword"> & { isEnabled: boolean },
): Promise<SeenControl> {
  const bounds = await live.bounds();
  const text = isPassword ? Promise.resolve("") : live.text();
  const [name, otherTexts] = [live.name(), live.otherTexts?.() ?? Promise.resolve([])];
  const states = new Map(KEPT_STATES.map((state) => [state as string, live.state(state)]));
  await Promise.allSettled([text, name, otherTexts, ...states.values()]);
  const kept: Partial<SeenControl> = {
    live,
    identity,
    isPassword,
    rect: bounds.outer,
    bounds: async () => bounds,
    isEnabled: async () => isEnabled,
    text: () => text,
    name: () => name,
    otherTexts: () => otherTexts,
    state: (state) => states.get(state) ?? live.state(state),
  };
  return Object.create(live, Object.getOwnPropertyDescriptors(kept));
}

const KEPT_STATES = ["checked", "selected", "focused"] as const;
