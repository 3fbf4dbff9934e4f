// A lock for each file, across threads and processes. It is something that the system frees when its holder
// ends: a socket name on Linux, and elsewhere one of a few shared files, opened exclusively. A marker beside
// the user's file would need a guess at whether its holder lives.
import fs from "node:fs";
import path from "node:path";
import { lazyRequire } from "../../lazy-require.js";
import { errorCode } from "../../text/errors.js";
import { type ResolvedFile, resolveLinks } from "./atomic-write.js";
import { bindBareSocket } from "./bare-socket.js";

const net = lazyRequire<typeof import("node:net")>("node:net");
const os = lazyRequire<typeof import("node:os")>("node:os");

const LONGEST_PAUSE_MS = 16;
const LOCKS_BETWEEN_YIELDS = 200;
const BSD_O_EXLOCK = 0x20;
const UV_FS_O_EXLOCK = 0x10000000;
const LOCK_FILES = 256;
let locksSinceYield = 0;

/**
 * A try at a lock: the function that unlocks it, or a promise that resolves if it was taken and rejects on an
 * error.
 */
type Attempt = (() => void) | Promise<void>;

/** A hash that is the same for every name of a file. Two files that share one merely wait for each other. */
function lockNumber(file: string | ResolvedFile): number {
  let identity = String(file);
  try {
    const { target, stats } = typeof file === "string" ? resolveLinks(file) : file;
    identity = stats && stats.nlink > 1 ? `${stats.dev}:${stats.ino}` : target;
  } catch {
    // The work will run into the same fault, and report it.
  }
  let fnv1a = 0x811c9dc5;
  for (const byte of Buffer.from(identity.toLowerCase())) fnv1a = Math.imul(fnv1a ^ byte, 0x01000193);
  return fnv1a >>> 0;
}

function tryListening(name: string): Attempt {
  const server = net().createServer().listen({ path: name, exclusive: true });
  if (server.listening) return () => void server.close();
  return new Promise((resolve, reject) => {
    server.once("error", (error) => (errorCode(error) === "EADDRINUSE" ? resolve() : reject(error)));
  });
}

function tryOpening(lockFile: string, exclusiveFlags: number, codeIfTaken: string): Attempt {
  try {
    const descriptor = fs.openSync(lockFile, fs.constants.O_CREAT | exclusiveFlags, 0o644);
    return () => fs.closeSync(descriptor);
  } catch (error) {
    return errorCode(error) === codeIfTaken ? Promise.resolve() : Promise.reject(error);
  }
}

/** Some versions of Node pad the name with NULs and some do not; at full length they agree. */
const socketName = (number: number): string => `\0mrl-file-lock-${number}`.padEnd(108, "-");

function tryLock(file: string | ResolvedFile): Attempt {
  const number = lockNumber(file);
  if (process.platform === "linux") return tryListening(socketName(number));
  const name = `mrl-file-lock-${number % LOCK_FILES}`;
  if (process.platform !== "win32") {
    return tryOpening(
      `/tmp/${name}`,
      BSD_O_EXLOCK | fs.constants.O_NOFOLLOW | fs.constants.O_NONBLOCK,
      "EAGAIN",
    );
  }
  // Not a named pipe, because Wine lets two servers have one name.
  const folder = path.join(process.env.LOCALAPPDATA ?? os().tmpdir(), "mrl");
  fs.mkdirSync(folder, { recursive: true });
  return tryOpening(path.join(folder, name), UV_FS_O_EXLOCK, "EBUSY");
}

function runThenUnlock<T>(work: () => T, unlock: () => void): T {
  try {
    return work();
  } finally {
    unlock();
  }
}

/**
 * Runs the synchronous `work` while no other thread or mrl process on this machine does so for `file`.
 * It returns a promise only if it has to wait, which it does by `sleep`; that may reject to give up.
 */
export function withFileLock<T>(
  file: string | ResolvedFile,
  sleep: (milliseconds: number) => Promise<unknown>,
  work: () => T,
): T | Promise<T> {
  const first = ++locksSinceYield < LOCKS_BETWEEN_YIELDS ? tryLock(file) : letClosedServersGo();
  if (typeof first === "function") return runThenUnlock(work, first);
  return (async () => {
    await first;
    for (let pause = 1; ; pause = Math.min(pause * 2, LONGEST_PAUSE_MS)) {
      const attempt = tryLock(file);
      if (typeof attempt === "function") return runThenUnlock(work, attempt);
      await attempt;
      await sleep(pause);
    }
  })();
}

/**
 * A cheaper `withFileLock`, only for a thread that is never ended during `work`: that would not free the
 * lock.
 */
export function withFileLockInBulk<T>(
  file: string | ResolvedFile,
  sleep: (milliseconds: number) => Promise<unknown>,
  work: () => T,
): T | Promise<T> {
  const unlock = process.platform === "linux" && bindBareSocket(socketName(lockNumber(file)));
  return unlock ? runThenUnlock(work, unlock) : withFileLock(file, sleep, work);
}

/** A closed server gives up its name at once, but its memory only when the event loop turns. */
function letClosedServersGo(): Promise<void> {
  locksSinceYield = 0;
  return new Promise((resolve) => setImmediate(resolve));
}
