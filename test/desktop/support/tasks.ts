import fs from "node:fs";
import path from "node:path";
import { expect } from "vitest";
import { writeFiles } from "../../support/folder.js";
import { runSuite } from "./scenarios.js";

const ROUNDS = 20;

/** Runs `script(round)` twenty times, and compares the file that the program saved with `expected(round)`. */
export async function expectEveryRound(system, folder, { script, saved, expected }) {
  const rounds = Array.from({ length: ROUNDS }, (_, index) => index + 1);
  const scripts = Object.fromEntries(rounds.map((round) => [`round-${round}.mrl`, script(round)]));
  writeFiles(folder, scripts);
  const results = [...(await runSuite(system, folder, Object.keys(scripts))).values()];
  expect(results.map(({ status, failure }) => failure ?? status)).toEqual(Array(ROUNDS).fill("passed"));
  const read = (round) => fs.readFileSync(path.join(folder, saved(round)), "utf8");
  expect(rounds.map(read)).toEqual(rounds.map(expected));
}
