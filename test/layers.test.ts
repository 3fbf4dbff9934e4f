import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { PROJECT } from "./support/cli.js";

// The table of docs/architecture.md. Every layer may also import those of COMMON.
const MAY_IMPORT = {
  src: [],
  "src/results": [],
  "src/text": ["src/results"],
  "src/options": ["reports", "src/interpreter", "src/files"],
  "src/files": [],
  "src/native": [],
  "src/interpreter": ["src/files", "src/native"],
  "src/worker": ["src/interpreter", "src/files", "src/native"],
  "src/recorder": ["src/worker", "src/interpreter", "src/files", "src/native"],
  "src/store": ["src/files"],
  reports: ["src/store", "src/files"],
  "src/runs": ["reports", "src/store", "src/native"],
  "src/replace": ["src/options", "src/runs", "reports", "src/store", "src/files", "src/native"],
  "src/scheduler": [
    "src/options",
    "src/runs",
    "reports",
    "src/store",
    "src/worker",
    "src/interpreter",
    "src/files",
    "src/native",
  ],
  "src/queue": ["src/options", "src/scheduler", "src/worker", "src/interpreter", "src/files", "src/native"],
  "src/editor": ["src/options", "src/scheduler", "src/worker", "src/interpreter", "src/files"],
};
const COMMON = ["src", "src/results", "src/text"];
/** Nothing imports these, and they may import every layer. */
const FRONT_ENDS = ["src/cli", "src/library"];

const SOURCES = ["src", "reports"].flatMap((top) =>
  fs
    .readdirSync(path.join(PROJECT, top), { recursive: true })
    .filter((name) => /\.tsx?$/.test(name))
    .map((name) => `${top}/${name.replaceAll("\\", "/")}`),
);

/** Static, dynamic and type imports alike. */
function specifiersIn(file) {
  const source = fs.readFileSync(path.join(PROJECT, file), "utf8").replace(/^ *(\/\/|\/?\* ).*/gm, "");
  return Array.from(source.matchAll(/(?:\bfrom |^import |\bimport\(\s*)"([^"]+)"/gm), ([, name]) => name);
}

const IMPORTS = new Map(
  SOURCES.map((file) => [
    file,
    specifiersIn(file)
      .filter((name) => /^\..*\.js$/.test(name))
      .map((name) => path.posix.join(path.posix.dirname(file), name.replace(/js$/, "ts")))
      .map((target) => (SOURCES.includes(target) ? target : `${target}x`)),
  ]),
);

const layerOf = (file) => /^(reports|src\/[^/]+)\//.exec(file)?.[1] ?? "src";
const importsFrom = (isSource) =>
  [...IMPORTS]
    .filter(([file]) => isSource(file))
    .flatMap(([file, targets]) => targets.map((target) => ({ file, target })));

function findCircles(imports) {
  const circles = [];
  const done = new Set();
  const visit = (file, trail) => {
    if (trail.includes(file)) circles.push([...trail.slice(trail.indexOf(file)), file].join(" -> "));
    if (trail.includes(file) || done.has(file)) return;
    for (const target of new Set(imports.get(file))) visit(target, [...trail, file]);
    done.add(file);
  };
  for (const file of imports.keys()) visit(file, []);
  return circles;
}

test("every folder is a known layer, and every import is understood", () => {
  expect(new Set(SOURCES.map(layerOf))).toEqual(new Set([...Object.keys(MAY_IMPORT), ...FRONT_ENDS]));
  expect(importsFrom(() => true).filter(({ target }) => !IMPORTS.has(target))).toEqual([]);
});

test.each(Object.entries(MAY_IMPORT))("%s imports only %j", (layer, allowed) => {
  const imports = importsFrom((file) => layerOf(file) === layer);
  const common = COMMON.includes(layer) ? ["src"] : COMMON;
  expect(imports.length > 0).toBe(layer !== "src/results");
  expect(imports.filter(({ target }) => ![...common, layer, ...allowed].includes(layerOf(target)))).toEqual(
    [],
  );
});

test("the front ends do not import each other", () => {
  const crossing = importsFrom((file) => FRONT_ENDS.includes(layerOf(file))).filter(
    ({ file, target }) => FRONT_ENDS.includes(layerOf(target)) && layerOf(target) !== layerOf(file),
  );
  expect(crossing).toEqual([]);
});

test("no files import each other in a circle, and nor do layers", () => {
  expect(
    findCircles(
      new Map([
        ["a", ["b"]],
        ["b", ["a"]],
      ]),
    ),
  ).toEqual(["a -> b -> a"]);
  expect(findCircles(IMPORTS)).toEqual([]);
  expect(findCircles(new Map(Object.entries(MAY_IMPORT)))).toEqual([]);
});

test("the syntax layer knows no later step, and does no I/O", () => {
  const isSyntax = (file) => file.startsWith("src/interpreter/syntax/");
  const later = /^src\/(files|native|interpreter\/(analysis|runtime|commands))\//;
  expect(importsFrom(isSyntax).filter(({ target }) => later.test(target))).toEqual([]);
  expect(
    SOURCES.filter(isSyntax)
      .flatMap(specifiersIn)
      .filter((name) => name.startsWith("node:")),
  ).toEqual([]);
});
