// DAT.Parse and DAT.Format. wall-time.ts reads and writes what a clock shows, and zone.ts says when it showed that.

import type { Machine } from "../../runtime/machine.js";
import { isDecimal, toText, type Value } from "../../runtime/values/values.js";
import { quote, ScriptError } from "../../script-error.js";
import { REPEATED_TIME } from "../../warnings/queries.js";
import type { Slot } from "../command.js";
import { RecentResults } from "../lookup.js";
import { literalZoneOf } from "./format-letters.js";
import { readUsualWallTime, readWallTime, squeezed, type WallTime, writeMoment } from "./wall-time.js";
import { MACHINE_ZONE, momentsOf, namedZone, startOfDay, type Zone, zoneInText } from "./zone.js";

const MAX_DATE_LENGTH = 1000;
/** The years 1 to 9999. */
const [EARLIEST, LATEST] = [-62_135_596_800, 253_402_300_799];

const namedZones = new RecentResults(8, namedZone);

function zoneOfCall(written: string, format: string): Zone {
  const literal = literalZoneOf(format) ?? "";
  const name = written.trim() || (zoneInText(literal) ? literal : "");
  return name === "" ? MACHINE_ZONE : namedZones.of(name);
}

function momentOf(machine: Machine, text: string, { milliseconds, hasTime, zone }: WallTime): number {
  if (!hasTime) return startOfDay(milliseconds, zone);
  const [first, second] = momentsOf(milliseconds, zone);
  if (first === undefined) {
    throw new ScriptError(
      `${quote(text)} does not exist in ${zone.name}, where the clocks were put forward: give the zone that it is meant in`,
    );
  }
  if (second !== undefined) {
    machine.warn(
      REPEATED_TIME,
      `${quote(text)} occurs twice in ${zone.name}, and the first is taken: give its offset as the zone, such as +01:00`,
    );
  }
  return first;
}

export function parseDate(machine: Machine, written: string, result?: Slot, format = "", zone = ""): void {
  if (written.length > MAX_DATE_LENGTH) throw new ScriptError(`${quote(written)} is too long for a date`);
  const [text, givenZone] = [squeezed(written), zoneOfCall(zone, format)];
  const wallTime = format === "" ? readUsualWallTime(text, givenZone) : readWallTime(text, format, givenZone);
  machine.set(result, momentOf(machine, text, wallTime) / 1000);
}

export function formatDate(machine: Machine, seconds: Value, format: string, result?: Slot, zone = ""): void {
  const shown = quote(toText(seconds));
  if (!isDecimal(seconds))
    throw new ScriptError(`${shown} is not a number of seconds: read a date with DAT.Parse`);
  const number = Number(seconds);
  if (number < EARLIEST || number > LATEST)
    throw new ScriptError(`${shown} seconds are outside the years 1 to 9999; are they milliseconds?`);
  if (format === "") throw new ScriptError("the date format is empty");
  machine.set(result, writeMoment(Math.round(number * 1000), format, zoneOfCall(zone, format)));
}
