import type { TopWindow } from "../../desktop.js";
import { heightOf, isEmpty, middleOf, type Point, type Rect, rectAt, widthOf } from "../../geometry.js";
import type { Session } from "../session.js";
import { boundsOf } from "../window-info.js";
import type { AccessibilityBus, Reference, Toolkit } from "./bus.js";
import { ROLES_BY_NUMBER } from "./roles.js";

/** The bits of an AT-SPI state set. */
const STATE_BITS = {
  armed: 2,
  busy: 3,
  checked: 4,
  defunct: 6,
  editable: 7,
  enabled: 8,
  expandable: 9,
  expanded: 10,
  focused: 12,
  modal: 16,
  multiline: 17,
  pressed: 20,
  selectable: 22,
  selected: 23,
  sensitive: 24,
  showing: 25,
  vertical: 29,
  visible: 30,
  managesDescendants: 31,
  indeterminate: 32,
  checkable: 41,
  hasPopup: 42,
  readOnly: 43,
} as const;
const NULL_PATH = "/org/a11y/atspi/null";
const SCREEN_COORDINATES = 0;
const WINDOW_COORDINATES = 1;

export type States = Record<keyof typeof STATE_BITS, boolean>;

/** What the accessible objects of one top window share. */
export interface Context {
  readonly session: Session;
  readonly bus: AccessibilityBus;
  readonly toolkit: Toolkit;
  readonly window: TopWindow;
}

/** One object of a program's accessibility tree. Only its role and its parent are remembered. */
export class Accessible {
  /** The X window that the object fills, if it is a top window or a popup. */
  surface: number | undefined;
  private knownInterfaces: Promise<string[]> | undefined;

  private constructor(
    readonly context: Context,
    readonly reference: Reference,
    readonly parent: Accessible | undefined,
    readonly role: string,
    /** The toolkit's own name for the role. */
    readonly ownRole: string,
  ) {}

  static async at(context: Context, reference: Reference, parent?: Accessible): Promise<Accessible> {
    const { bus, toolkit } = context;
    const [ownRole, number] = await Promise.all([
      bus.call<string>(reference, "Accessible.GetRoleName"),
      toolkit === "qt" || toolkit === "gtk4" ? bus.call<number>(reference, "Accessible.GetRole") : -1,
    ]);
    return new Accessible(context, reference, parent, ROLES_BY_NUMBER[number] ?? ownRole, ownRole);
  }

  get toolkit(): Toolkit {
    return this.context.toolkit;
  }

  get path(): string {
    return this.reference[1];
  }

  /** The objects above this one, its parent first. */
  get ancestors(): Accessible[] {
    return this.parent ? [this.parent, ...this.parent.ancestors] : [];
  }

  call<T>(method: string, signature = "", ...body: unknown[]): Promise<T> {
    return this.context.bus.call(this.reference, method, signature, ...body);
  }

  get<T>(property: string): Promise<T> {
    return this.context.bus.get(this.reference, property);
  }

  /** Calls a method that answers with an object below this one, or with none. */
  async find(method: string, signature = "", ...body: unknown[]): Promise<Accessible | undefined> {
    const reference = await this.call<Reference>(method, signature, ...body);
    return reference[1] === NULL_PATH ? undefined : Accessible.at(this.context, reference, this);
  }

  async children(): Promise<Accessible[]> {
    const references = await this.childReferences();
    return Promise.all(references.map((child) => Accessible.at(this.context, child, this)));
  }

  async childReferences(): Promise<Reference[]> {
    const listed = (await this.context.bus.children(this.reference)).filter(([, path]) => path !== NULL_PATH);
    if (this.toolkit !== "gtk4") return listed;
    // GTK 4 leaves the pages of a stack out of that list, and gives them only by index.
    const childAt = (index: number): Promise<Reference> =>
      this.call("Accessible.GetChildAtIndex", "i", index);
    const isStack = listed.length > 1 && (await childAt(0))[1] !== listed[0]?.[1];
    if (!isStack && this.ownRole !== "tab panel") return listed;
    const count = await this.get<number>("Accessible.ChildCount");
    return Promise.all(Array.from({ length: count }, (_, index) => childAt(index)));
  }

  async has(interfaceName: string): Promise<boolean> {
    this.knownInterfaces ??= this.call<string[]>("Accessible.GetInterfaces").catch((error) => {
      this.knownInterfaces = undefined;
      throw error;
    });
    return (await this.knownInterfaces).includes(`org.a11y.atspi.${interfaceName}`);
  }

  async states(): Promise<States> {
    const words = await this.call<number[]>("Accessible.GetState");
    const isSet = (bit: number): boolean => (((words[bit >> 5] ?? 0) >>> (bit & 31)) & 1) === 1;
    const states = Object.fromEntries(Object.entries(STATE_BITS).map(([name, bit]) => [name, isSet(bit)]));
    // The two states mean the same. GTK 4 sets only the first, and LibreOffice's cells only the second.
    return { ...states, sensitive: states.sensitive || states.enabled } as States;
  }

  async attributes(): Promise<Record<string, string>> {
    const all = await this.call<Record<string, string> | [string, string][]>("Accessible.GetAttributes");
    return Array.isArray(all) ? Object.fromEntries(all) : all;
  }

  /** The name as the toolkit gives it. GTK 4 gives an object without a name that of its type. */
  rawName(): Promise<string> {
    return this.get("Accessible.Name");
  }

  /** The object's area as the toolkit gives it. In GTK 4 that is relative to the window. */
  async rawExtents(): Promise<Rect> {
    const system = this.toolkit === "gtk4" ? WINDOW_COORDINATES : SCREEN_COORDINATES;
    return rectAt(...(await this.call<Parameters<typeof rectAt>>("Component.GetExtents", "u", system)));
  }

  /** The object's area on the screen. */
  async extents(): Promise<Rect> {
    const raw = await this.rawExtents();
    if (this.toolkit === "gtk3") return this.belowMenuBar(raw);
    if (this.toolkit === "java") return this.placeInSwing(raw);
    const root = this.toolkit === "gtk4" && [this, ...this.ancestors].find(({ surface }) => surface);
    if (!root) return raw;
    // The root lies in the middle of its X window, with a border all round.
    const [inner, { client }] = [
      await root.rawExtents(),
      boundsOf(this.context.session.x, root.surface ?? 0),
    ];
    const scale = Math.max(1, Math.floor(widthOf(client) / Math.max(1, widthOf(inner))));
    const left = client.left + ((widthOf(client) - scale * widthOf(inner)) >> 1);
    const top = client.top + ((heightOf(client) - scale * heightOf(inner)) >> 1);
    const [x, y] = [scale * (raw.left - inner.left), scale * (raw.top - inner.top)];
    return rectAt(left + x, top + y, scale * widthOf(raw), scale * heightOf(raw));
  }

  /**
   * LibreOffice places what it draws itself as if the window had no menu bar. Its root pane shows by how much,
   * as that fills a GTK widget.
   */
  private async belowMenuBar(raw: Rect): Promise<Rect> {
    const pane = [this, ...this.ancestors].find(({ role }) => role === "root pane");
    if (!pane?.parent || (await this.attributes()).toolkit === "gtk") return raw;
    const [told, real] = await Promise.all([pane.rawExtents(), pane.parent.rawExtents()]);
    if (heightOf(told) !== heightOf(real)) return raw;
    return rectAt(raw.left, raw.top + real.top - told.top, widthOf(raw), heightOf(raw));
  }

  /** Java measures a menu item from the entry that opened its menu, and may have missed a move of its window. */
  private async placeInSwing(raw: Rect): Promise<Rect> {
    const { parent, context } = this;
    const moved = (told: Point, real: Point): Rect =>
      rectAt(raw.left + real.x - told.x, raw.top + real.y - told.y, widthOf(raw), heightOf(raw));
    if (parent?.isSwingMenu) {
      // Together the items fill their menu, but for its border.
      const places = await Promise.all((await parent.children()).map((item) => item.rawExtents()));
      const [first = raw, ...others] = places.filter((place) => !isEmpty(place));
      const { right, bottom } = others.at(-1) ?? first;
      return moved(middleOf({ ...first, right, bottom }), middleOf(await parent.extents()));
    }
    const told = await this.outermostPane?.rawExtents();
    const { client } = boundsOf(context.session.x, context.window.handle);
    return told && widthOf(told) === widthOf(client) && heightOf(told) === heightOf(client)
      ? moved(middleOf(told), middleOf(client))
      : raw;
  }

  get isSwingMenu(): boolean {
    return this.toolkit === "java" && this.role === "popup menu" && this.parent?.role !== "combo box";
  }

  /** What fills the Swing window that the object is in. */
  get outermostPane(): Accessible | undefined {
    return [this, ...this.ancestors].find(({ role, parent }) => role === "root pane" && parent?.surface);
  }

  /** What lies below it at a point, which is in the coordinates of `rawExtents`. */
  descendantAt({ x, y }: Point): Promise<Accessible | undefined> {
    const system = this.toolkit === "gtk4" ? WINDOW_COORDINATES : SCREEN_COORDINATES;
    return this.find("Component.GetAccessibleAtPoint", "iiu", x, y, system);
  }

  /** The object and all above it, asked afresh from the program. */
  async lineage(): Promise<Reference[]> {
    const line: Reference[] = [];
    let next = this.reference;
    while (!/\/(null|root)$/.test(next[1]) && !line.some(([, path]) => path === next[1])) {
      line.push(next);
      next = await this.context.bus.get<Reference>(next, "Accessible.Parent");
    }
    return line;
  }

  /** The targets of one kind of relation. */
  async related(type: number): Promise<Reference[]> {
    const relations = await this.call<[number, Reference[]][]>("Accessible.GetRelationSet");
    return relations.flatMap(([kind, targets]) => (kind === type ? targets : []));
  }
}
