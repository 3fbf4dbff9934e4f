import { expect } from "vitest";
import { readText, tempFolder } from "./folder.js";

/** Has four scripts, in two processes of two threads each, replace in one file and append to it. */
export async function expectNoLostUpdate(mrl, rounds) {
  const names = ["a", "b", "c", "d"];
  // All four are under way before any starts to write.
  const meet = (name) =>
    `FIL.Write|../${name}.ready|x\n:Wait\nPAU.0.005\nFIL.List|../*.ready|1\nPOP.$$NUM\nJIV.$$NUM<4|Wait\n`;
  const script = (name) =>
    `${meet(name)}FOR.$$I|1|${rounds}\nFIL.Rif|../shared|<${name}>|${name}<${name}>\nFIL.Append|../shared|+\nNEX.`;
  const cwd = tempFolder({
    shared: "<a><b><c><d>",
    ...Object.fromEntries(names.map((name, index) => [`${index % 2}/${name}.mrl`, script(name)])),
  });
  const runs = await Promise.all(
    ["0", "1"].map((suite) => mrl(cwd, ["run", suite, "--workers", "2", "--no-html", "--db", `${suite}.db`])),
  );
  for (const { code, stdout } of runs) expect(code, stdout).toBe(0);
  expect(readText(cwd, "shared")).toBe(
    names.map((name) => `${name.repeat(rounds)}<${name}>`).join("") + "+".repeat(4 * rounds),
  );
}
