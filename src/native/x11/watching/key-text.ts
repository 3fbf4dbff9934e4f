// What a key types, by libxkbcommon, as the toolkits work it out.
import { nameOfKey, printableText } from "../../watching/observer.js";
import type { Connection } from "../connection.js";
import { load, type Pointer } from "../xcb.js";

const common = load("libxkbcommon.so.0", "libxkbcommon0");
const forX11 = load("libxkbcommon-x11.so.0", "libxkbcommon-x11-0");
const newContext = common.func("void *xkb_context_new(int)");
const setLogLevel = common.func("void xkb_context_set_log_level(void *, int)");
const setUpExtension = forX11.func(
  "int xkb_x11_setup_xkb_extension(void *, uint16, uint16, int, void *, void *, void *, void *)",
);
const coreKeyboard = forX11.func("int32 xkb_x11_get_core_keyboard_device_id(void *)");
const newKeymap = forX11.func("void *xkb_x11_keymap_new_from_device(void *, void *, int32, int)");
const newState = common.func("void *xkb_state_new(void *)");
const setState = common.func(
  "int xkb_state_update_mask(void *, uint32, uint32, uint32, uint32, uint32, uint32)",
);
const keysymOfKey = common.func("uint32 xkb_state_key_get_one_sym(void *, uint32)");
const codePointOf = common.func("uint32 xkb_keysym_to_utf32(uint32)");
const newComposeTable = common.func("void *xkb_compose_table_new_from_locale(void *, str, int)");
const newComposeState = common.func("void *xkb_compose_state_new(void *, int)");
const feed = common.func("int xkb_compose_state_feed(void *, uint32)");
const composeStatus = common.func("int xkb_compose_state_get_status(void *)");
const composedText = common.func("int xkb_compose_state_get_utf8(void *, void *, size_t)");
const resetCompose = common.func("void xkb_compose_state_reset(void *)");
const releasers = new Map(
  (["context", "keymap", "state", "compose_table", "compose_state"] as const).map((kind) => [
    kind,
    common.func(`void xkb_${kind}_unref(void *)`),
  ]),
);

const NO_DEFAULT_INCLUDES = 1;
const LOG_CRITICAL = 10;
const COMPOSE_IGNORED = 0;
const COMPOSING = 1;
const COMPOSED = 2;
const SHIFT_MASK = 0x1;
const NUM_LOCK_MASK = 0x10;
const GROUP_SHIFT = 13;
const LONGEST_COMPOSED_BYTES = 256;
const ISO_LEFT_TAB = 0xfe20;
const KEYPAD_ENTER = 0xff8d;
/** The keypad's keys from Home to End, then Insert and Delete, as the keys that they stand for. */
const SAME_KEYS: ReadonlyMap<number, number> = new Map([
  [ISO_LEFT_TAB, 0xff09],
  [KEYPAD_ENTER, 0xff0d],
  ...Array.from({ length: 8 }, (_, n): [number, number] => [0xff95 + n, 0xff50 + n]),
  [0xff9e, 0xff63],
  [0xff9f, 0xffff],
]);

export class KeyText {
  private readonly context: Pointer = newContext(NO_DEFAULT_INCLUDES);
  /** Null on a system without a table of dead keys. */
  private readonly compose: Pointer | null;
  private state: Pointer | null = null;
  /** The keys that a client has given other keysyms. A tool that types may take that back before we can ask. */
  private readonly reassigned = new Map<number, number[]>();

  constructor(
    private readonly x: Connection,
    env: NodeJS.ProcessEnv,
  ) {
    setLogLevel(this.context, LOG_CRITICAL);
    if (!setUpExtension(x.live(), 1, 0, 0, null, null, null, null))
      throw new Error("the X server does not tell its keyboard layout; enable XKEYBOARD");
    const own = [env.LC_ALL, env.LC_CTYPE, env.LANG].find(Boolean) ?? "";
    const tableOf = (locale: string): Pointer | null => newComposeTable(this.context, locale, 0);
    const table = (/\.utf-?8/i.test(own) ? tableOf(own) : null) ?? tableOf("en_US.UTF-8");
    this.compose = table && newComposeState(table, 0);
    release("compose_table", table);
  }

  /** Has the next key read the layout again. Each keyboard may have its own. */
  forgetLayout(): void {
    release("state", this.state);
    this.state = null;
  }

  noteNewLayout(): void {
    this.reassigned.clear();
    this.forgetLayout();
  }

  noteReassigned(keycode: number, keysyms: number[]): void {
    this.reassigned.set(keycode, keysyms);
  }

  /** `mask` is the state in the key's event. Undefined for a modifier or a dead key. */
  press(
    keycode: number,
    mask: number,
    isShortcut: boolean,
  ): { key: string | undefined; text: string } | undefined {
    const keysym = this.keysymOf(keycode, mask);
    if (isModifier(keysym)) return undefined;
    if (isShortcut && this.compose) resetCompose(this.compose);
    const text = isShortcut ? "" : this.textOf(keysym);
    return text === undefined ? undefined : { key: this.nameOf(keycode, mask, keysym), text };
  }

  close(): void {
    this.forgetLayout();
    release("compose_state", this.compose);
    release("context", this.context);
  }

  private textOf(keysym: number): string | undefined {
    const { compose } = this;
    const status = compose && feed(compose, keysym) !== COMPOSE_IGNORED && composeStatus(compose);
    if (status === COMPOSING) return undefined;
    if (status !== COMPOSED) return characterOf(keysym);
    const bytes = Buffer.alloc(LONGEST_COMPOSED_BYTES);
    return bytes.toString("utf8", 0, composedText(compose, bytes, bytes.length));
  }

  private nameOf(keycode: number, mask: number, keysym: number): string | undefined {
    const name = nameOfKey((key) => key.keysym === (SAME_KEYS.get(keysym) ?? keysym));
    if (name) return name;
    const plainIn = (group: number): string =>
      characterOf(this.keysymOf(keycode, (mask & NUM_LOCK_MASK) | (group << GROUP_SHIFT)));
    // Programs take their shortcuts from a Latin layout while another is active.
    const characters = [groupOf(mask), 0, 1, 2, 3].map(plainIn);
    return (characters.find((character) => /^[ -~]$/.test(character)) ?? characters[0]) || undefined;
  }

  private keysymOf(keycode: number, mask: number): number {
    const [plain, shifted] = this.reassigned.get(keycode) ?? [];
    if (plain) return (mask & SHIFT_MASK && shifted) || plain;
    this.state ??= this.readLayout();
    setState(this.state, mask & 0xff, 0, 0, 0, 0, groupOf(mask));
    return keysymOfKey(this.state, keycode);
  }

  private readLayout(): Pointer {
    const keymap = newKeymap(this.context, this.x.live(), coreKeyboard(this.x.live()), 0);
    if (!keymap) throw new Error("the X server does not tell its keyboard layout");
    const state = newState(keymap);
    release("keymap", keymap);
    return state;
  }
}

function release(kind: Parameters<typeof releasers.get>[0], pointer: Pointer | null): void {
  releasers.get(kind)?.(pointer);
}

const groupOf = (mask: number): number => (mask >> GROUP_SHIFT) & 3;
const characterOf = (keysym: number): string => printableText(String.fromCodePoint(codePointOf(keysym)));

/** Shift to Hyper, the switches of level and layout, and Num Lock. */
const isModifier = (keysym: number): boolean =>
  (keysym >= 0xffe1 && keysym <= 0xffee) ||
  (keysym >= 0xfe01 && keysym <= 0xfe13) ||
  keysym === 0xff7e ||
  keysym === 0xff7f;
