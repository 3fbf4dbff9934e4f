// Runs the Windows build of mrl under Wine: npm run -s mrl:wine -- <arguments>
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { startWineSession } from "./wine/session.mjs";
import { PROJECT } from "./wine/stage.mjs";

function buildIfStale() {
  const builtAt = fs.statSync(path.join(PROJECT, "dist/mrl.js"), { throwIfNoEntry: false })?.mtimeMs ?? 0;
  const stale = ["src", "reports"]
    .map((name) => path.join(PROJECT, name))
    .filter((folder) => fs.existsSync(folder))
    .flatMap((folder) => fs.readdirSync(folder, { recursive: true }).map((name) => path.join(folder, name)))
    .some((file) => fs.statSync(file).mtimeMs > builtAt);
  if (stale) execFileSync(process.execPath, [path.join(PROJECT, "scripts/build.mjs")], { stdio: "inherit" });
}

// npm runs scripts in the package's folder, and tells where it was called.
const cwd = (process.env.npm_lifecycle_event === "mrl:wine" && process.env.INIT_CWD) || process.cwd();
let session;
try {
  buildIfStale();
  session = await startWineSession({ display: process.env.DISPLAY });
  const { child, done } = session.startMrl(process.argv.slice(2), {
    cwd,
    onOutput: (stream, bytes) => process[stream].write(bytes),
  });
  // Wine hands SIGINT to the program as Ctrl+C; Windows has nothing like SIGTERM.
  for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => child.kill("SIGINT"));
  process.stdout.on("error", () => child.kill("SIGINT"));
  process.exitCode = await done;
} catch (error) {
  console.error(`mrl:wine: ${error.message}`);
  process.exitCode = 2;
} finally {
  await session?.stop();
}
