import { execFileSync } from "node:child_process";
import { describe, expect, test } from "vitest";
import { mrl } from "../support/cli.js";
import { tempFolder } from "../support/folder.js";
import { runSource } from "../support/script.js";
import { requireTools } from "../support/tools.js";
import { askPython, printed, refusal, seededRandom, warningsOf } from "./support.js";

const ISO = "yyyy-MM-dd'T'HH:mm:ssXXX";
const inUtc = (call) => `DAT.Parse|${call}\nDAT.Format|$tos$|yyyy-MM-dd HH:mm:ss.SSS|$$T|UTC\nPRT.$$T`;

test.each([
  ["2031-04-09 12:00:00.5||yyyy-MM-dd HH:mm:ss.SSS|UTC", "2031-04-09 12:00:00.500"],
  ["2031-04-09 12:00:00.05||yyyy-MM-dd HH:mm:ss.SSS|UTC", "2031-04-09 12:00:00.050"],
  ["2031-04-09 12:00:00.005||yyyy-MM-dd HH:mm:ss.SSS|UTC", "2031-04-09 12:00:00.005"],
  ["2031-04-09 12:00:00.25Z||yyyy-MM-dd HH:mm:ss.SSSSSSX", "2031-04-09 12:00:00.250"],
  ["2031-04-09 12:00:00.123456||yyyy-MM-dd HH:mm:ss.SSS|UTC", "2031-04-09 12:00:00.123"],
  ["2031-04-09 12:00 JST||yyyy-MM-dd HH:mm 'JST'", "2031-04-09 03:00:00.000"],
  ["2031-04-09 12:00+05:30||yyyy-MM-dd HH:mm+05:30", "2031-04-09 06:30:00.000"],
  ["2031-04-09 12:00 IST||yyyy-MM-dd HH:mm 'IST'|Asia/Kolkata", "2031-04-09 06:30:00.000"],
  ["2031-04-09 12:00|||-00:30", "2031-04-09 12:30:00.000"],
  ["2031-04-09 12:00 -00:30", "2031-04-09 12:30:00.000"],
  ["-0030 09-04-2031 12:00||Z dd-MM-yyyy HH:mm", "2031-04-09 12:30:00.000"],
  ["1970-04-09 12:00|||Africa/Monrovia", "1970-04-09 12:44:30.000"],
  ["2018-11-04|||America/Sao_Paulo", "2018-11-04 03:00:00.000"],
  ["2031-07-01 12:00|||CET", "2031-07-01 10:00:00.000"],
  ["2031-07-01 12:00|||EDT", "2031-07-01 16:00:00.000"],
  ["Apr  9 12:05:00 2031 GMT", "2031-04-09 12:05:00.000"],
  ["notAfter=Apr  9 12:05:00 2031 GMT$lf$", "2031-04-09 12:05:00.000"],
  ["Not Before: Apr 19 12:05:00.5 2031 GMT", "2031-04-19 12:05:00.500"],
  ["Wed Apr 9 14:05:00 2031 +0200", "2031-04-09 12:05:00.000"],
])("DAT.Parse|%s", async (call, expected) => {
  expect(await printed(inUtc(call))).toBe(expected);
});

test.each([
  ["DAT.Parse|2031-07-01 12:00|||BST", /"BST" is unknown or has several meanings/],
  ["DAT.Format|0|HH||ist", /"ist" is unknown or has several meanings/],
  ["DAT.Format|0|HH||+99:00", /unknown time zone/],
  ["DAT.Parse|2031-07-01 12:00 +9900", /no time zone has the offset \+9900/],
  ["DAT.Parse|20310701T1200+0299", /no time zone has the offset \+0299/],
  ["DAT.Parse|2031-07-01 12:00 +9900||yyyy-MM-dd HH:mm Z", /no time zone has the offset \+9900/],
  ["DAT.Parse|2031-07-01 12:00||yyyy-MM-dd HH:mmX", /not a date of the format/],
  ["DAT.Parse|2031-03-30 02:30|||Europe/Berlin", /does not exist in Europe\/Berlin/],
  ["DAT.Parse|30.03.31 02:30||dd.MM.yy HH:mm|Europe/Berlin", /does not exist in Europe\/Berlin/],
])("%s is an error", async (source, message) => {
  expect(await refusal(source)).toMatch(message);
});

test("a time that occurs twice is the first, with a warning, unless it has its offset", async () => {
  const { output, diagnostics } = await runSource(inUtc("2031-10-26 02:30|||Europe/Berlin"));
  expect([output, diagnostics.map(({ code }) => code)]).toEqual([
    ["2031-10-26 00:30:00.000"],
    ["repeated-time"],
  ]);
  expect(await warningsOf("DAT.Parse|2031-10-26 02:30 +0100|||Europe/Berlin")).toEqual([]);
});

test.each(["Europe/Berlin", "America/New_York", "Australia/Lord_Howe"])(
  "on a machine in %s, a named zone alone decides",
  async (TZ) => {
    // The hours that the clocks of these machines skip or repeat.
    const times = [
      "03-30T02:30",
      "10-26T02:30",
      "03-09T02:30",
      "11-02T01:30",
      "10-05T02:15",
      "04-06T01:45",
    ].map((time) => `2031-${time}:00`);
    const parses = (time) => [
      `${time}Z||${ISO}`,
      `${time}Z`,
      `${time}|||UTC`,
      `${time}||yyyy-MM-ddTHH:mm:ss|Africa/Accra`,
      `${time}Z||yyyy-MM-dd'T'HH:mm:ss'Z'`,
    ];
    const formats = (time) =>
      [`${ISO}||UTC`, `${ISO}||Africa/Accra`, "yyyy-MM-dd'T'HH:mm:ss'Z'"].map(
        (rest) => `${Date.parse(`${time}Z`) / 1000}|${rest}`,
      );
    const calls = times.flatMap((time) => [
      ...parses(time).map((call) => `DAT.Parse|${call}`),
      ...formats(time).map((call) => `DAT.Format|${call}`),
    ]);
    const cwd = tempFolder({ "main.mrl": calls.map((call) => `${call}\nPRT.$tos$`).join("\n") });
    const { stdout, stderr } = await mrl(cwd, ["exec", "main.mrl"], { env: { TZ } });
    const expected = times.flatMap((time) => [
      ...Array(5).fill(String(Date.parse(`${time}Z`) / 1000)),
      ...Array(3).fill(`${time}Z`),
    ]);
    expect([stdout.trim().split(/\r?\n/), stderr]).toEqual([expected, ""]);
  },
);

test("a text without a zone is in the machine's", async () => {
  const cwd = tempFolder({
    "main.mrl": `DAT.Parse|2031-07-01 12:00\nDAT.Format|$tos$|${ISO}\nPRT.$tos$\nDAT.Parse|2031-03-30 02:30`,
  });
  const { stdout, stderr } = await mrl(cwd, ["exec", "main.mrl"], { env: { TZ: "Europe/Berlin" } });
  expect(stdout.trim()).toBe("2031-07-01T12:00:00+02:00");
  expect(stderr).toMatch(/does not exist in this machine's time zone/);
});

describe("openssl", () => {
  requireTools("openssl");
  test("the dates of a certificate are read as printed", async () => {
    const cwd = tempFolder();
    const openssl = (line) =>
      execFileSync("openssl", line.split(" "), { cwd, encoding: "utf8", stdio: "pipe" });
    openssl("req -x509 -newkey ed25519 -nodes -keyout key -out cert -subj /CN=a -days 30");
    const [FROM, TO] = openssl("x509 -in cert -noout -dates").split("\n");
    const source = "DAT.Parse|$$FROM|$$A\nDAT.Parse|$$TO|$$B\nCAL.$$DAYS=ROUND(($$B-$$A)/86400)\nPRT.$$DAYS";
    expect(await printed(source, { var: { FROM, TO } })).toBe("30");
  });
});

describe("against Python's zoneinfo", () => {
  requireTools("python3");
  const { pick, several, below } = seededRandom(23);
  const ZONES =
    "Europe/Berlin Europe/Dublin America/New_York America/St_Johns America/Sao_Paulo Australia/Lord_Howe Asia/Kathmandu Asia/Tehran Pacific/Apia Pacific/Chatham Africa/Casablanca";
  const PROGRAM = `
from datetime import datetime, timedelta, timezone
from zoneinfo import ZoneInfo
answers = []
for name, seconds, minutes in cases:
    zone = ZoneInfo(name)
    offset = lambda at: datetime.fromtimestamp(at, zone).utcoffset()
    # On to the next change of the clocks, if there is one within a year.
    for step in (7 * 86400, 86400, 3600, 900):
        for _ in range(53):
            if offset(seconds + step) != offset(seconds): break
            seconds += step
    wall = datetime.fromtimestamp(seconds, zone).replace(tzinfo=None) + timedelta(minutes=minutes)
    first, second = (int(wall.replace(tzinfo=zone, fold=fold).timestamp()) for fold in (0, 1))
    answers.append([name, wall.isoformat(), first, second, datetime.fromtimestamp(first, zone).isoformat()])
print(json.dumps(answers))`;

  test("times around the changes of the clocks", async () => {
    const cases = several(200, 200, () => [
      pick(...ZONES.split(" ")),
      631_152_000 + below(1_000_000) * 900,
      below(12) * 15 - 30,
    ]);
    const kinds = new Set();
    for (const [zone, wall, first, second, written] of askPython(PROGRAM, cases)) {
      const source = `DAT.Parse|${wall}|$$T|${pick("", "yyyy-MM-ddTHH:mm:ss")}|${zone}\nDAT.Format|$$T|yyyy-MM-ddTHH:mm:ssxxx||${zone}\nPRT.$$T $tos$`;
      const { output, diagnostics, failure } = await runSource(source);
      const kind = first === second ? "once" : first < second ? "twice" : "never";
      kinds.add(kind);
      if (kind === "never") expect(failure?.message, source).toMatch(/does not exist/);
      else
        expect([output, diagnostics.length], source).toEqual([
          [`${first} ${written}`],
          kind === "twice" ? 1 : 0,
        ]);
    }
    expect(kinds.size).toBe(3);
  });
});
