// Time zones. A wall time is what a clock shows, counted in milliseconds as if that clock were in UTC. Dates are read
// and written as wall times, and only this file turns them into moments, so the machine's zone cannot leak in.

import { quote, ScriptError } from "../../script-error.js";

export interface Zone {
  name: string;
  /** How many milliseconds its clocks are ahead of UTC at a moment. */
  offsetAt(moment: number): number;
}

export const MINUTE = 60_000;
const DAY = 24 * 60 * MINUTE;

/** The abbreviations that mean one thing only, with their hours. CST, IST and BST each stand for several zones. */
const ABBREVIATIONS = new Map(
  Object.entries({
    z: 0,
    ut: 0,
    utc: 0,
    uct: 0,
    gmt: 0,
    wet: 0,
    west: 1,
    cet: 1,
    cest: 2,
    met: 1,
    mest: 2,
    eet: 2,
    eest: 3,
    cat: 2,
    eat: 3,
    jst: 9,
    est: -5,
    edt: -4,
    mst: -7,
    mdt: -6,
    pst: -8,
    pdt: -7,
    hst: -10,
  }),
);

const fixedZone = (name: string, offset: number): Zone => ({ name, offsetAt: () => offset });

export const MACHINE_ZONE: Zone = {
  name: "this machine's time zone",
  offsetAt(moment) {
    // getTimezoneOffset would drop the seconds that offsets had before standard time.
    const [local, wall] = [new Date(moment), new Date(0)];
    wall.setUTCFullYear(local.getFullYear(), local.getMonth(), local.getDate());
    return (
      wall.setUTCHours(local.getHours(), local.getMinutes(), local.getSeconds(), local.getMilliseconds()) -
      moment
    );
  },
};

/** The offset in milliseconds that `+02`, `-0030` or `+02:00` stands for. Undefined for other text. */
function offsetOf(text: string): number | undefined {
  const [, sign, hours, minutes = 0, seconds = 0] =
    /^([+-])(\d\d)(?::?([0-5]\d)(?::?([0-5]\d))?)?$/.exec(text) ?? [];
  return sign
    ? Number(`${sign}1000`) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds))
    : undefined;
}

/** The zone of an offset or an abbreviation in a date. Undefined if there is no such zone, or several. */
export function zoneInText(written: string): Zone | undefined {
  const hours = ABBREVIATIONS.get(written.toLowerCase());
  const offset = hours === undefined ? offsetOf(written) : hours * 60 * MINUTE;
  return offset !== undefined && Math.abs(offset) < 15 * 60 * MINUTE ? fixedZone(written, offset) : undefined;
}

/** The zone that a call names. */
export function namedZone(name: string): Zone {
  const advice = "write one such as UTC, Europe/Paris or +02:00";
  // Intl takes such names as Java once did: BST for Bangladesh, AST for Alaska.
  if (/^[a-z]{2}t$/i.test(name) && !zoneInText(name))
    throw new ScriptError(`the time zone ${quote(name)} is unknown or has several meanings: ${advice}`);
  const zone = /^(?:[+-]|utc$)/i.test(name) ? zoneInText(name) : (regionZone(name) ?? zoneInText(name));
  if (zone) return zone;
  throw new ScriptError(`unknown time zone ${quote(name)}: ${advice}`);
}

function regionZone(name: string): Zone | undefined {
  try {
    const { format } = new Intl.DateTimeFormat("en", { timeZone: name, timeZoneName: "longOffset" });
    return { name, offsetAt: (moment) => offsetOf(format(moment).split("GMT")[1] ?? "") ?? 0 };
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

/** The moments at which a zone's clocks show a wall time: none if they skip it, and two if they are put back. */
export function momentsOf(wallTime: number, zone: Zone): number[] {
  const [before, after] = [zone.offsetAt(wallTime - DAY), zone.offsetAt(wallTime + DAY)];
  if (before === after) return [wallTime - before];
  return [before, after]
    .filter((offset) => zone.offsetAt(wallTime - offset) === offset)
    .map((offset) => wallTime - offset);
}

/** The first moment of a day, also where the clocks skip its midnight or show it twice. */
export function startOfDay(midnight: number, zone: Zone): number {
  return momentsOf(midnight, zone)[0] ?? midnight - zone.offsetAt(midnight - DAY);
}
