// Bundles our own modules into dist/, split so that a command loads only what it uses. The output is
// CommonJS: Node's loader of ES modules would double the start-up time of `mrl exec` and of every thread.
// Rollup does the splitting, as esbuild can only split ES modules.
import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import * as esbuild from "esbuild";
import { rollup } from "rollup";
import { bundleYargs, YARGS_FILE } from "./bundle-yargs.mjs";

const root = path.dirname(import.meta.dirname);
const dist = path.join(root, "dist");
const ESM_ONLY_PACKAGES = ["pixelmatch", "tinyqueue", "yargs"];

const typescript = {
  name: "typescript",
  resolveId: (id, importer) => importer && path.resolve(path.dirname(importer), id.replace(/\.js$/, ".ts")),
  async transform(source, file) {
    if (file.endsWith("package.json"))
      return `export default ${JSON.stringify({ version: JSON.parse(source).version })};`;
    return (
      await esbuild.transform(source, { sourcefile: file, loader: "ts", format: "esm", target: "es2023" })
    ).code;
  },
};

// A file that `builtFile` names starts a thread (*-worker.ts) or a child process (*-process.ts).
const sources = fs
  .readdirSync(path.join(root, "src"), { recursive: true })
  .filter((name) => name.endsWith(".ts"));
const allText = sources.map((name) => fs.readFileSync(path.join(root, "src", name), "utf8")).join("");
const workers = sources
  .map((name) => [path.basename(name, ".ts"), `src/${name}`])
  .filter(([name]) => /-(worker|process)$/.test(name) && allText.includes(`builtFile("${name}.js")`));
const entries = [["mrl", "src/cli/main.ts"], ["index", "src/library/index.ts"], ...workers];

const modules = await rollup({
  input: Object.fromEntries(entries.map(([name, file]) => [name, path.join(root, file)])),
  external: (id) => !id.startsWith(".") && !path.isAbsolute(id),
  plugins: [typescript],
  treeshake: false,
});
fs.rmSync(dist, { recursive: true, force: true });
await modules.write({
  dir: dist,
  format: "cjs",
  // From Node 22 on, this keeps the compiled code between calls. A program that uses the library decides for itself.
  intro: ({ isEntry, name }) =>
    isEntry && name !== "index" ? 'require("node:module").enableCompileCache?.();' : "",
  paths: { yargs: `./${YARGS_FILE}` },
  exports: "named",
  generatedCode: "es2015",
  externalLiveBindings: false,
  hoistTransitiveImports: false,
  interop: (id) => (ESM_ONLY_PACKAGES.includes(id) ? "esModule" : "default"),
});
fs.writeFileSync(path.join(dist, "package.json"), '{ "type": "commonjs" }\n');
await bundleYargs(root, dist);
fs.chmodSync(path.join(dist, "mrl.js"), 0o755);

// The report's page shares src/results/ with the rest, but uses nothing there that needs Node.
const withoutNode = {
  name: "without-node",
  setup: ({ onResolve }) => onResolve({ filter: /^node:/ }, () => ({ external: true, sideEffects: false })),
};
const preactLicense = fs.readFileSync(new URL("LICENSE", import.meta.resolve("preact/package.json")), "utf8");
await esbuild.build({
  absWorkingDir: root,
  entryPoints: { "report-page": "reports/page/main.tsx" },
  outdir: dist,
  bundle: true,
  minify: true,
  target: "es2023",
  footer: { js: `/* Includes Preact.\n${preactLicense}*/` },
  plugins: [withoutNode],
  logLevel: "warning",
});
// For the page's content security policy. Loading node:crypto would add to every run.
const pageHash = createHash("sha256").update(fs.readFileSync(path.join(dist, "report-page.js")));
fs.writeFileSync(path.join(dist, "report-page.sha256"), pageHash.digest("base64"));
