import { expect, test } from "vitest";
import { chooseSqlitePackage } from "../../src/files/sqlite-package.js";

const PACKAGES = {
  12: { major: 12 },
  "12 with hooks": { major: 12, usesCleanupHooks: () => true },
  13: { major: 13 },
  "13 without a binary": { major: 13, hasBinary: () => false },
};

function choose(node, napi, names) {
  const common = { hasBinary: () => true, usesCleanupHooks: () => false };
  const installed = names.map((name) => ({ name, ...common, ...PACKAGES[name] }));
  return chooseSqlitePackage(installed, { node, napi }).name;
}

test.each([
  ["20.19.0", "9", ["12"], "12"],
  ["22.12.0", "9", ["13", "12"], "12"],
  ["22.14.0", "10", ["13", "12"], "13"],
  ["22.14.0", "10", ["13 without a binary", "12"], "12"],
  ["24.21.0", "10", ["13", "12 with hooks"], "13"],
  ["24.21.0", "10", ["12"], "12"],
  ["24.22.0", "10", ["12 with hooks"], "12 with hooks"],
])("Node %s (Node-API %s) with %j takes %s", (node, napi, names, chosen) => {
  expect(choose(node, napi, names)).toBe(chosen);
});

test.each([
  ["20.19.0", "9", ["13"], "Install mrl again with this Node"],
  ["22.13.1", "9", ["13", "13"], "Update Node to 22.14"],
  ["24.21.0", "10", ["12 with hooks"], "without --omit=optional"],
  ["24.21.0", "10", [], "is missing"],
])("Node %s (Node-API %s) with %j is refused", (node, napi, names, remedy) => {
  expect(() => choose(node, napi, names)).toThrow(remedy);
});
