import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { configSchema } from "../../src/options/config-file.js";
import { CONFIG_OPTIONS } from "../../src/options/run-options.js";
import { mrl, WITHOUT_PRIVILEGES } from "../support/cli.js";
import { runEntries } from "../support/entries.js";
import { tempFolder } from "../support/folder.js";
import { needsUnix } from "../support/platform.js";
import { runSource } from "../support/script.js";
import { artifactsIn } from "../support/stored-run.js";

const BEFORE_THE_RUN = "PRT.$$TYPO";
const DURING_THE_RUN = "FIL.Write|n|many\nFIL.Read|n|$$N\nIVV.$$N>5\nEIF.";

test.each([
  [BEFORE_THE_RUN, {}, "passed"],
  [DURING_THE_RUN, {}, "passed"],
  [BEFORE_THE_RUN, { strict: true }, "failed"],
  [DURING_THE_RUN, { strict: true }, "failed"],
  [`'@strict\n${DURING_THE_RUN}`, { strict: false }, "failed"],
  [`${DURING_THE_RUN}\nTST.Skip|why`, { strict: true }, "failed"],
])("%j with %j has a warning, and has %s", async (source, options, status) => {
  expect(await runSource(source, options)).toMatchObject({ status, diagnostics: [{ severity: "warning" }] });
});

test("a strict failure says how to accept its warning, and that works", async () => {
  const { failure } = await runSource(DURING_THE_RUN, { strict: true });
  const [allow] = /'@allow [\w-]+/.exec(failure.message);
  expect([failure.line, (await runSource(`${allow}\n${DURING_THE_RUN}`, { strict: true })).status]).toEqual([
    3,
    "passed",
  ]);
});

test("a run stores both kinds of warning with their codes", async () => {
  const cwd = tempFolder({ "a.mrl": `${BEFORE_THE_RUN}\n${DURING_THE_RUN}` });
  const attempts = [];
  const { statuses } = await runEntries(cwd, {
    strict: true,
    retries: 2,
    onAttempt: ({ attempt }) => attempts.push(attempt),
  });
  expect(statuses).toEqual({ "a.mrl": "failed" });
  expect(attempts).toMatchObject([
    {
      warnings: [expect.stringMatching(/^a.mrl:1: /), expect.stringMatching(/^a.mrl:4: /)],
      warningCodes: ["unset-variable", expect.any(String)],
    },
  ]);
});

test.each([
  ["exec", DURING_THE_RUN, '{ "$schema": "x.json", "strict": true }'],
  ["check", BEFORE_THE_RUN, '{ "strict": true }'],
  ["check", `'@strict\n${BEFORE_THE_RUN}`, "{}"],
])("mrl %s of %j with the config %s exits with 1", async (command, source, config) => {
  const { code, stdout, stderr } = await mrl(tempFolder({ "a.mrl": source, "mrl.config.json": config }), [
    command,
    "a.mrl",
  ]);
  expect([code, stdout + stderr]).toEqual([1, expect.stringMatching(/a.mrl:\d: warning: /)]);
});

test("the config's schema gives every option a type", () => {
  const { properties } = configSchema();
  const untyped = Object.keys(CONFIG_OPTIONS).filter(
    (key) => !(properties[key].type ?? properties[key].anyOf ?? properties[key].enum),
  );
  expect([untyped, properties["max-failures"].minimum]).toEqual([[], 1]);
});

test.each([
  ["on", ["a.mrl 1", "b.mrl 1", "b.mrl 2"]],
  ["failed", ["b.mrl 1", "b.mrl 2"]],
  ["retry", ["b.mrl 2"]],
])("--trace %s keeps the traces of the attempts %j", async (trace, kept) => {
  const { cwd } = await runEntries(tempFolder({ "a.mrl": "ENR.", "b.mrl": "END.1" }), { trace, retries: 1 });
  expect(artifactsIn(cwd).map(({ path, attempt, name }) => `${path} ${attempt} ${name}`)).toEqual(
    kept.map((attempt) => `${attempt} trace.json`),
  );
});

test("?temp is removed although it holds a read-only folder, and a link's target is left alone", async () => {
  needsUnix("file modes, symbolic links");
  const make =
    "fs.mkdirSync(`a/b`, {recursive: true}), fs.symlinkSync(process.argv[1], `a/link`), fs.chmodSync(`a/b`, 0), fs.chmodSync(`a`, 0o500)";
  const cwd = tempFolder({
    "a.mrl": `VAF.$$KEPT=kept\nVAF.$$TEMP=?temp\nPRC.Folder|?temp\nPRC.Check|$$OUT|node|-e|${make}|$$KEPT\nPRT.$$TEMP`,
  });
  fs.mkdirSync(path.join(cwd, "kept"), 0o555);
  const { code, stdout } = await mrl(cwd, ["exec", "a.mrl"], { through: WITHOUT_PRIVILEGES });
  expect([code, stdout]).toEqual([0, expect.stringMatching(/^.*mrl-temp-\w+\n$/)]);
  expect([fs.existsSync(stdout.trim()), fs.statSync(path.join(cwd, "kept")).mode & 0o777]).toEqual([
    false,
    0o555,
  ]);
});

test.each([
  ["'@strict 1", "failed"],
  ["'@strict 2", "failed"],
  ["'@strict 2\n'@allow unset-variable", "passed"],
])("%j makes a warning of level 1 end as %s", async (header, status) => {
  expect((await runSource(`${header}\nTST.NotEqual|$$TYPO|1`)).status).toBe(status);
});
