import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { PROJECT } from "./support/cli.js";

// The flow of docs/architecture.md. Modules directly in src/ serve every layer.
const MAY_IMPORT = {
  "src/files": [],
  "src/native": [],
  "src/interpreter": ["src/files", "src/native"],
  "src/worker": ["src/interpreter", "src/files", "src/native"],
  "src/store": ["src/files"],
  "src/scheduler": ["src/worker", "src/store", "src/interpreter", "src/files", "src/native"],
  reports: ["src/store", "src/files"],
};

const layerOf = (file) => /^(reports|src\/[^/]+)\//.exec(file)?.[1];

test.each(Object.entries(MAY_IMPORT))("%s imports only %j", (layer, allowed) => {
  const files = fs
    .readdirSync(path.join(PROJECT, layer), { recursive: true })
    .filter((name) => /\.tsx?$/.test(name));
  const imports = files.flatMap((name) => {
    const source = fs.readFileSync(path.join(PROJECT, layer, name), "utf8");
    const targets = Array.from(source.matchAll(/(?:from |import\()"(\.[^"]+)"/g), ([, target]) => target);
    return targets.map((target) => ({ name, target: path.posix.join(layer, path.dirname(name), target) }));
  });
  expect(imports).not.toEqual([]);
  expect(imports.filter(({ target }) => ![undefined, layer, ...allowed].includes(layerOf(target)))).toEqual(
    [],
  );
});
