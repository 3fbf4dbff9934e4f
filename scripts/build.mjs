// Bundles our own modules into dist/. Node takes about a millisecond to load each ES module,
// and `mrl exec` and every worker thread would pay that at each start.
import fs from "node:fs";
import path from "node:path";
import { build } from "esbuild";

const root = path.dirname(import.meta.dirname);
const outdir = path.join(root, "dist");
const workers = fs
  .readdirSync(path.join(root, "src/worker"))
  .filter((name) => name.endsWith("-worker.ts"))
  .map((name) => [path.basename(name, ".ts"), `src/worker/${name}`]);

fs.rmSync(outdir, { recursive: true, force: true });
await build({
  absWorkingDir: root,
  entryPoints: { mrl: "src/cli/main.ts", index: "src/index.ts", ...Object.fromEntries(workers) },
  outdir,
  bundle: true,
  splitting: true,
  packages: "external",
  format: "esm",
  platform: "node",
  target: "node20",
  logLevel: "warning",
});
