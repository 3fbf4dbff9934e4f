// A script stops at a timeout flag that nothing can read, and goes on if something can.

import { expect, test } from "vitest";
import { runSource } from "../support/script.js";
import { lines } from "./attempt.js";

const MISS = "LOF.missing.txt|$$F";
const READ = "ITO. ⏎ PRT.read ⏎ EIF.";
const files = { "here.txt": "x", "_read.mrl": lines(READ), "_miss.mrl": MISS };
const run = (source) => runSource(lines(source), { files });

test.each([
  `${MISS} ⏎ PRT.on`,
  `${MISS} ⏎ PRT.on ⏎ LOF.here.txt|$$G ⏎ ${READ}`,
  `${MISS} ⏎ PRT.on ⏎ ENR. ⏎ ${READ}`,
  `${MISS} ⏎ PRT.on ⏎ JMP.past ⏎ ${READ} ⏎ :past`,
  `'@continue ⏎ ${MISS} ⏎ PRT.on ⏎ TST.Equal|1|2`,
  `IVV.1=1 ⏎ ${MISS} ⏎ PRT.on ⏎ ELS. ⏎ ${READ} ⏎ EIF.`,
  `FOR.$$I|1|2 ⏎ ${MISS} ⏎ PRT.on ⏎ NEX.`,
  `FOR.Retry|0.05 ⏎ ${MISS} ⏎ PRT.on ⏎ NEX. ⏎ ${READ}`,
  `${MISS} ⏎ PRT.on ⏎ FOR.Retry|1 ⏎ ${READ} ⏎ NEX.`,
  `SUB.Call|Load ⏎ PRT.on ⏎ SUB.Call|Load ⏎ ${READ} ⏎ SUB.Define|Load ⏎ ${MISS} ⏎ SUB.End`,
  `GSB.load ⏎ PRT.on ⏎ ENR. ⏎ :load ⏎ ${MISS} ⏎ RET. ⏎ ${READ}`,
  `${MISS} ⏎ PRT.on ⏎ SUB.Define|Unused ⏎ ${READ} ⏎ SUB.End`,
  "#INC:_miss.mrl ⏎ PRT.on",
])("stops at once: %s", async (source) => {
  const { status, failure, output } = await run(source);
  expect([status, output]).toEqual(["failed", []]);
  expect(failure.message).toMatch(/^cannot load .*missing\.txt/);
});

test.each([
  `${MISS} ⏎ PRT.on ⏎ ${READ}`,
  `${MISS} ⏎ PRT.on ⏎ #INC:_read.mrl`,
  `${MISS} ⏎ PRT.on ⏎ IVV.$$F<0 ⏎ ${READ} ⏎ EIF.`,
  `${MISS} ⏎ PRT.on ⏎ IVV.$$F>=0 ⏎ LOF.here.txt|$$G ⏎ ELS.If|1=1 ⏎ ${READ} ⏎ EIF.`,
  `FOR.$$I|1|2 ⏎ ${READ} ⏎ IVV.$$I=1 ⏎ ${MISS} ⏎ PRT.on ⏎ EIF. ⏎ NEX.`,
  `$$N=0 ⏎ FOR.While|$$N<1 ⏎ ${MISS} ⏎ PRT.on ⏎ VIC.$$N ⏎ NEX. ⏎ ${READ}`,
  `FOR.Retry|5 ⏎ ${MISS} ⏎ PRT.on ⏎ EXF. ⏎ NEX. ⏎ ${READ}`,
  `${MISS} ⏎ PRT.on ⏎ SUB.Call|Read ⏎ SUB.Define|Read ⏎ ${READ} ⏎ SUB.End`,
  `${MISS} ⏎ GSB.say ⏎ ${READ} ⏎ ENR. ⏎ :say ⏎ PRT.on ⏎ RET.`,
  `SUB.Call|A ⏎ PRT.on ⏎ ${READ} ⏎ SUB.Define|A ⏎ GSB.load ⏎ SUB.End ⏎ ENR. ⏎ :load ⏎ ${MISS} ⏎ RET.`,
  `SUB.Call|A ⏎ PRT.on ⏎ ${READ} ⏎ SUB.Define|A ⏎ GSB.load ⏎ ENR. ⏎ :load ⏎ ${MISS} ⏎ SUB.End`,
  `${MISS} ⏎ SUB.Call|Down|2 ⏎ PRT.on ⏎ ${READ} ⏎ SUB.Define|Down|$$N ⏎ IVV.$$N>0 ⏎ CAL.$$N=$$N-1 ⏎ SUB.Call|Down|$$N ⏎ EIF. ⏎ SUB.End`,
  `'@finally Tidy ⏎ ENR. ⏎ :Tidy ⏎ ${MISS} ⏎ PRT.on ⏎ ${READ}`,
])("goes on: %s", async (source) => {
  const { status, failure, output } = await run(source);
  expect([status, output], failure?.message).toEqual(["passed", ["on", "read"]]);
});

test("a flag that may be read, but is not, still fails the script", async () => {
  const { status, output } = await run(`${MISS} ⏎ PRT.on ⏎ IVV.1=2 ⏎ ${READ} ⏎ EIF.`);
  expect([status, output]).toEqual(["failed", ["on"]]);
});

test("the clean-up runs, and cannot read the script's flag", async () => {
  const { status, output } = await run(`'@finally Tidy ⏎ ${MISS} ⏎ PRT.on ⏎ :Tidy ⏎ ${READ} ⏎ PRT.tidied`);
  expect([status, output]).toEqual(["failed", ["tidied"]]);
});

test("FOR.Retry begins its next round at once", async () => {
  const round = "VIC.$$N ⏎ IVV.$$N=3 ⏎ FIL.Write|missing.txt|x ⏎ EIF.";
  const { status, output } = await run(`FOR.Retry|60 ⏎ ${round} ⏎ ${MISS} ⏎ PRT.round $$N ⏎ NEX.`);
  expect([status, output]).toEqual(["passed", ["round 3"]]);
});
