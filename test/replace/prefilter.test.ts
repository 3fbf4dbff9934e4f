import fs from "node:fs";
import path from "node:path";
import fc from "fast-check";
import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { planReplace } from "../../src/replace/plan-replace.js";
import { Prefilter } from "../../src/replace/prefilter.js";
import { tempFolder } from "../support/folder.js";

test("it passes over a file only if the engine would find nothing to report", () => {
  const file = path.join(tempFolder(), "a.txt");
  const text = (maxLength) =>
    fc.string({ unit: fc.constantFrom(..."aAek\u212aéÉ\u0301日.(\0\r\n"), minLength: 1, maxLength });
  const encodings = fc.constantFrom("utf-8", "utf-8", "windows-1252", "utf-16le", "utf-16be");
  let passedOver = 0;
  const agrees = fc.property(
    text(8),
    text(2),
    fc.boolean(),
    encodings,
    fc.boolean(),
    fc.boolean(),
    (content, find, ignoreCase, encoding, addBOM, asRegex) => {
      fs.writeFileSync(file, iconv.encode(content, encoding, { addBOM }));
      const regex = asRegex && { find: `${find.replaceAll("(", "\\(")}$`, regexSeconds: 60 };
      const search = { find, replacement: "x", ignoreCase, ownLineEnds: true, ...regex };
      const [verdict] = new Prefilter(search).screen([file]);
      if (typeof verdict !== "string") return;
      passedOver++;
      const remarks = [];
      const plan = planReplace(file, { request: { search }, remark: (remark) => remarks.push(remark) }, {});
      expect([plan?.reason ?? plan ?? "no match", remarks]).toEqual([verdict, []]);
    },
  );
  fc.assert(agrees, { seed: 8, numRuns: 1000 });
  expect(passedOver).toBeGreaterThan(50);
});

test.each([
  ["lies beyond the first chunk", `${"x".repeat(300_000)}ok`, { find: "ok" }],
  ["crosses a chunk's border", `${"é".repeat(131_071)}okay`, { find: "okay" }],
  ["is in the other form", "cafe\u0301", { find: "caf\u00e9" }],
  ["is in the other form, for Korean", "\ud55c".normalize("NFD"), { find: "\ud55c" }],
  ["has a Kelvin sign for k", "o\u212a", { find: "ok", ignoreCase: true }],
])("it does not miss a match that %s", (_name, content, search) => {
  const file = path.join(tempFolder({ "a.txt": content }), "a.txt");
  expect(new Prefilter({ replacement: "", ...search }).screen([file])[0]).not.toBeTypeOf("string");
});
