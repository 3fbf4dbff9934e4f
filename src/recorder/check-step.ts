// The check that the hotkey adds: of the state of the control under the pointer, or else of its value or text.
import { readProperty } from "../interpreter/commands/desktop/properties.js";
import { ignoreUnreadable } from "../interpreter/commands/desktop/search/matching.js";
import { toText } from "../interpreter/runtime/values/values.js";
import { asParameter, canBeParameter } from "../interpreter/syntax/spelling.js";
import type { SeenControl, UserInput } from "../native/watching/user-input.js";
import type { Sight } from "./by-sight.js";
import { leftOut, type Step, stepFor } from "./steps.js";
import { controlTarget, isOneOf } from "./targets.js";

/** Programs ignore it, and no usual window manager takes it. */
export const CHECK_KEYS = "ctrl+shift+f12";
const LONGEST_TEXT = 2000;

export async function checkStep(input: UserInput, sight: Sight): Promise<Step> {
  const { control, view, point } = input;
  if (control?.isPassword) return leftOut(input, "a check of a password field");
  const found = control && (await propertyOf(control));
  if (!found) {
    const target = await sight(view, point, false);
    if (!target) return leftOut(input, "a check, as no control and no text was under the pointer");
    return stepFor(input, { target, isCheck: true });
  }
  const [property, value] = found;
  if (value.length > LONGEST_TEXT || !canBeParameter(value))
    return leftOut(input, "a check of a text that is too long for a line, or that a script cannot spell");
  const statements = [`TST.Control|${property}|${asParameter(value)}`];
  return stepFor(input, { target: await controlTarget(control, view), statements, isCheck: true });
}

/** Reads the control as it is now, since what the user waited for may be newer than the view. */
async function propertyOf(control: SeenControl): Promise<[property: string, value: string] | undefined> {
  const hasNumber = isOneOf(control, "slider", "progress bar", "level bar");
  for (const property of ["checked", hasNumber ? "value" : "text"] as const) {
    const value = await readProperty(control.live, property).catch(ignoreUnreadable);
    if (value !== undefined && (value !== "" || isOneOf(control, "Edit", "ComboBox")))
      return [property, toText(value)];
  }
  return undefined;
}
