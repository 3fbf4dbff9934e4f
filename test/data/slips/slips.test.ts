import { describe, expect, test } from "vitest";
import { needsUnix } from "../../support/platform.js";
import { runSource } from "../../support/script.js";
import { JOBS as AGENCY_JOBS } from "./agency-jobs.js";
import { JOBS } from "./jobs.js";
import { JOBS as LOGISTICS_JOBS } from "./logistics-jobs.js";
import { JOBS as MORE_JOBS } from "./more-jobs.js";
import { JOBS as NIGHTLY_JOBS } from "./nightly-jobs.js";
import { JOBS as RETAIL_JOBS } from "./retail-jobs.js";
import { JOBS as SERVICE_JOBS } from "./service-jobs.js";

const lines = (source) => source.replace(/ ⏎ ?/g, "\n");

async function run(source, given) {
  const files = Object.fromEntries(Object.entries(given).filter(([, text]) => text !== null));
  return runSource(source, { files, strictLevel: 2 });
}

describe.each(
  Object.entries({
    ...JOBS,
    ...MORE_JOBS,
    ...NIGHTLY_JOBS,
    ...SERVICE_JOBS,
    ...LOGISTICS_JOBS,
    ...RETAIL_JOBS,
    ...AGENCY_JOBS,
  }),
)("%s", (_, { script, files, fault, mishaps, needs }) => {
  const source = `${lines(script)}\n`;
  const spoilt = ([file, old, text]) => ({
    ...files,
    [file]: old === undefined ? text : files[file].replace(old, text),
  });

  test("passes without a warning, and fails with its fault", async () => {
    if (needs) needsUnix(needs);
    expect(await run(source, files)).toMatchObject({ status: "passed", diagnostics: [] });
    expect(await run(source, spoilt(fault))).toMatchObject({ status: "failed", diagnostics: [] });
  });

  test.each(mishaps)("after mishap %#, it is silent only where that is known", async (mishap) => {
    if (needs) needsUnix(needs);
    const { slip, drift, faulty = fault, isSilent = false } = mishap;
    const slipped = slip ? source.replace(lines(slip[0]), () => lines(slip[1])) : source;
    expect(slipped === source).toBe(!slip);
    const { status } = await run(slipped, slip ? spoilt(faulty) : { ...files, ...drift });
    expect(status === "passed").toBe(isSilent);
  });
});
