import fs from "node:fs";
import path from "node:path";
import { beforeAll, expect, test } from "vitest";
import { writeFiles } from "../../support/folder.js";
import { sharedFolder } from "./systems.js";

/**
 * Makes a test of each scenario: `{ source, output?, status?, message?, check? }`. Starting mrl is
 * what takes the time, so they all go through one run, which also shows that none spoils the next.
 */
export function testScenarios(system, scenarios, prepare = (_folder) => {}) {
  const folder = sharedFolder();
  const entries = Object.entries(scenarios).map(([title, scenario], index) => ({
    title,
    file: `s${String(index).padStart(2, "0")}.mrl`,
    ...scenario,
  }));
  let results = new Map();
  beforeAll(async () => {
    if (!system.available) return;
    writeFiles(folder.path, Object.fromEntries(entries.map(({ file, source }) => [file, source])));
    prepare(folder.path);
    results = await runSuite(
      system,
      folder.path,
      entries.map(({ file }) => file),
    );
  });
  for (const { title, file, status = "passed", output, message, check } of entries) {
    test(title, async () => {
      const result = results.get(file);
      expect(result.status, JSON.stringify([result.failure, result.output])).toBe(status);
      if (message) expect(result.failure.message).toMatch(message);
      if (output !== undefined) expect(result.output).toEqual(output);
      await check?.(result, folder.path);
    });
  }
}

/** The results of `mrl run`, by script. */
export async function runSuite(system, cwd, args, env) {
  const { stdout, stderr } = await system.mrl(
    cwd,
    ["run", ...args, ...system.folderFlags(), "--no-html", "--json", "run.json"],
    env,
  );
  const file = path.join(cwd, "run.json");
  if (!fs.existsSync(file)) throw new Error(`mrl wrote no results:\n${stdout}${stderr}`);
  return new Map(JSON.parse(fs.readFileSync(file, "utf8")).scripts.map((script) => [script.path, script]));
}
