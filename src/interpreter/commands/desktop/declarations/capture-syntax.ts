// The first parameter of CAP., and the parameters that follow from it.

import { quote, ScriptError } from "../../../script-error.js";
import { type Param, param } from "../../command.js";

const CHOICES = {
  source: ["window", "desktop", "handle", "screen-coords", "window-coords"],
  target: ["clipboard", "file", "variable"],
  frame: ["no border", "title", "full"],
} as const;

const OTHER_SPELLINGS: ReadonlyMap<string, string> = new Map([
  ["wc", "window-coords"],
  ["sc", "screen-coords"],
  ["var", "variable"],
  ["no frame", "no border"],
]);

export const CAPTURE_SETTINGS: string[] = Object.entries(CHOICES).flatMap(([key, values]) =>
  values.map((value) => `${key.charAt(0).toUpperCase()}${key.slice(1)}=${value}`),
);

export type CaptureOptions = { -readonly [Key in keyof typeof CHOICES]: (typeof CHOICES)[Key][number] };

export function parseCaptureOptions(written = ""): CaptureOptions {
  const given = new Map<string, string>();
  for (const setting of written.split(";").filter((part) => part.trim() !== "")) {
    const [, key = "", spelling = ""] = /^\s*(\w+)\s*=(.*)$/s.exec(setting.toLowerCase()) ?? [];
    if (!Object.hasOwn(CHOICES, key)) {
      throw new ScriptError(`CAP. takes Source=, Target= and Frame=, joined by ";", not ${quote(setting)}`);
    }
    const choices: readonly string[] = CHOICES[key as keyof CaptureOptions];
    const value = OTHER_SPELLINGS.get(spelling.trim()) ?? spelling.trim();
    if (!choices.includes(value)) {
      throw new ScriptError(`unknown ${key} ${quote(value)}; write one of: ${choices.join(", ")}`);
    }
    if (given.has(key)) throw new ScriptError(`the ${key} is given twice`);
    given.set(key, value);
  }
  return { source: "window", target: "clipboard", frame: "no border", ...Object.fromEntries(given) };
}

export function captureParams([written, ...rest]: readonly string[]): Param[] {
  const { source, target } = parseCaptureOptions(written);
  const destination = { clipboard: [], file: [param.path("file")], variable: [param.output("PICTURE")] }[
    target
  ];
  // For a window, the quadrants before the destination are optional.
  const given = rest.findLastIndex((text) => text !== "") + 1;
  const hasQuadrants = given > destination.length || /^\s*\{\w\d[^}]*\}\s*$/.test(rest[0] ?? "");
  const hasPlace = source === "window" ? hasQuadrants : source !== "desktop";
  return [
    param.optional(param.literal("options")),
    ...(hasPlace ? [param.text("place")] : []),
    ...destination,
  ];
}
