import type { StateName, Widget } from "../../../native/desktop.js";
import { DesktopFailure } from "../../../native/desktop-failure.js";
import { formatRect } from "../../../native/geometry.js";
import { settle } from "../../runtime/values/decimals.js";
import type { Value } from "../../runtime/values/values.js";
import { quote } from "../../script-error.js";
import type { Property } from "./declarations/property-syntax.js";
import type { DesktopState } from "./desktop-state.js";
import { isCaption, textsOf } from "./search/matching.js";
import { waitFor } from "./search/waiting.js";
import { Spot, unknownBySight } from "./seeing/spot.js";

/** The third state of a check box, as Windows numbers it. */
const MIXED = 2;

export async function propertyOf(state: DesktopState, property: Property): Promise<Value> {
  const value = await waitFor(state, () => readProperty(state.located(), property));
  return typeof value === "string" ? state.machine.checked(value) : value;
}

export async function readProperty(widget: Widget, property: Property): Promise<Value> {
  switch (property) {
    case "enabled":
      if (widget instanceof Spot) throw unknownBySight(property);
      return Number(await widget.isEnabled());
    case "text":
      return (await textsOf(widget)).at(-1) ?? "";
    case "name":
      return widget.name();
    case "bounds":
      return formatRect((await widget.bounds()).outer);
    case "value": {
      const value = await widget.value();
      if (value !== undefined) return settle(value);
      if (isCaption(widget) || widget === widget.window) throw lacks(widget, "value");
      return widget.text();
    }
    default: {
      const state = await stateOf(widget, property);
      return state === "mixed" ? MIXED : Number(state);
    }
  }
}

export async function stateOf(widget: Widget, name: StateName): Promise<boolean | "mixed"> {
  const state = await widget.state(name);
  if (state === undefined) throw lacks(widget, name);
  return state;
}

export function lacks(widget: Widget, property: string): DesktopFailure {
  return new DesktopFailure(
    `the located ${quote(widget.classNames.at(-1) ?? "")} has no ${quote(property)}; mrl inspect shows what it is`,
  );
}
