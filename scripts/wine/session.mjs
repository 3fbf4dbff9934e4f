// A Windows session of its own: a throwaway Wine prefix, on a given display or a new Xvfb.
import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { NODE_EXE, stage, stageBuild, TEMPLATE_PREFIX, WINE_ENV } from "./stage.mjs";

// Owns the session and takes it down when its input ends, so that also happens if we are killed.
const KEEPER = `
if [ -n "$DISPLAY" ]; then echo given >&3
else Xvfb -displayfd 3 -screen 0 1280x1024x24 -nolisten tcp -noreset & xvfb=$!
fi
exec 3>&-
wineserver -p
read -r _
wineserver -k; wineserver -w
[ -z "$xvfb" ] || { kill $xvfb; wait $xvfb; }
rm -rf "$WINEPREFIX"`;

/** A prefix has one wineserver and that has one display, so sessions share only the files of drive C. */
function makePrefix() {
  const prefix = fs.mkdtempSync(path.join(os.tmpdir(), "mrl-wine-"));
  for (const name of ["system.reg", "user.reg", "userdef.reg", ".update-timestamp"]) {
    fs.copyFileSync(path.join(TEMPLATE_PREFIX, name), path.join(prefix, name));
  }
  fs.mkdirSync(path.join(prefix, "dosdevices"));
  fs.symlinkSync(path.join(TEMPLATE_PREFIX, "drive_c"), path.join(prefix, "drive_c"));
  fs.symlinkSync("../drive_c", path.join(prefix, "dosdevices/c:"));
  fs.symlinkSync("/", path.join(prefix, "dosdevices/z:"));
  return prefix;
}

/** Windows Node cannot write to a Unix pipe under Wine, so it gets a file that we follow. */
function followedFile(folder, onBytes) {
  const file = path.join(folder, crypto.randomUUID());
  const [writer, reader] = [fs.openSync(file, "a"), fs.openSync(file, "r")];
  const drain = () => {
    const bytes = fs.readFileSync(reader);
    if (bytes.length > 0) onBytes(bytes);
  };
  const timer = setInterval(drain, 25);
  const close = () => {
    clearInterval(timer);
    drain();
    for (const descriptor of [writer, reader]) fs.closeSync(descriptor);
  };
  return { writer, close };
}

export async function startWineSession({ display } = {}) {
  stage();
  const mrl = stageBuild();
  const prefix = makePrefix();
  const env = { ...process.env, ...WINE_ENV, WINEPREFIX: prefix, DISPLAY: display ?? "" };
  const keeper = spawn("sh", ["-c", KEEPER], {
    env,
    detached: true,
    stdio: ["pipe", "ignore", "ignore", "pipe"],
  });
  const stopped = once(keeper, "exit");
  const stop = async () => {
    keeper.stdin.end();
    await stopped;
  };
  const [number] = await Promise.race([once(keeper.stdio[3], "data"), once(keeper.stdio[3], "end")]);
  if (!number) {
    await stop();
    throw new Error("there is no display and Xvfb did not start: run scripts/install-test-packages.sh");
  }
  env.DISPLAY ||= `:${String(number).trim()}`;

  /** `onOutput` gets "stdout" or "stderr" and the bytes; `done` gives the exit code. */
  function start(program, args, { cwd, env: additions, onOutput }) {
    const files = ["stdout", "stderr"].map((name) => followedFile(prefix, (bytes) => onOutput(name, bytes)));
    const child = spawn(loader(), [program, ...args], {
      cwd,
      env: { ...env, ...additions },
      detached: true,
      stdio: ["ignore", ...files.map(({ writer }) => writer)],
    });
    const done = once(child, "exit")
      .then(([code, signal]) => code ?? 128 + os.constants.signals[signal])
      .finally(() => {
        for (const file of files) file.close();
      });
    return { child, done };
  }

  // Wine's services inherit the output of the first program, which should not be the caller's.
  await start("cmd", ["/c", "exit"], { onOutput() {} }).done;
  return { env, start, startMrl: (args, options) => start(NODE_EXE, [mrl, ...args], options), stop };
}

/** Debian's `wine` is a script that warns about the missing 32-bit Wine, which we have no use for. */
function loader() {
  return fs.existsSync("/usr/lib/wine/wine64") ? "/usr/lib/wine/wine64" : "wine";
}
