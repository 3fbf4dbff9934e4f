// Bundles yargs into one CommonJS file. Loading its many ES modules would take as long as all the rest of `mrl exec`.
import fs from "node:fs";
import path from "node:path";
import * as esbuild from "esbuild";

export const YARGS_FILE = "yargs.js";

/** string-width builds large Unicode tables as it loads, and only the layout of the help needs it. */
const stringWidthAtFirstUse = {
  name: "string-width-at-first-use",
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^string-width$/ }, ({ path, namespace }) =>
      namespace === "lazy" ? { external: true } : { path, namespace: "lazy" },
    );
    onLoad({ filter: /./, namespace: "lazy" }, () => ({
      contents: 'export default (text) => require("string-width").default(text);',
    }));
  },
};

function licensesOf(root, inputs) {
  const folders = new Set(inputs.flatMap((file) => /^.*node_modules\/[^/]+/.exec(file) ?? []));
  return [...folders].flatMap((folder) =>
    fs
      .readdirSync(path.resolve(root, folder))
      .filter((name) => /^license/i.test(name))
      .map(
        (name) => `${path.basename(folder)}\n${fs.readFileSync(path.resolve(root, folder, name), "utf8")}`,
      ),
  );
}

export async function bundleYargs(root, dist) {
  const outfile = path.join(dist, YARGS_FILE);
  const { metafile } = await esbuild.build({
    absWorkingDir: root,
    entryPoints: ["yargs"],
    outfile,
    bundle: true,
    platform: "node",
    target: "es2023",
    define: { "import.meta.url": "ownUrl" },
    banner: { js: '"use strict";\nconst ownUrl = require("node:url").pathToFileURL(__filename).href;' },
    plugins: [stringWidthAtFirstUse],
    metafile: true,
    logLevel: "warning",
  });
  fs.appendFileSync(
    outfile,
    `/* Includes:\n\n${licensesOf(root, Object.keys(metafile.inputs)).join("\n")}*/\n`,
  );
}
