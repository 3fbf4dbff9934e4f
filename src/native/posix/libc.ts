// The functions of Linux's C library with which programs are started, watched and reaped.
import { loadKoffi } from "../../load-koffi.js";

type Memory = Uint8Array | Int32Array;

export interface Libc {
  pipe2(ends: Int32Array, flags: number): number;
  dup3(from: number, to: number, flags: number): number;
  close(descriptor: number): number;
  waitpid(pid: number, status: Int32Array | null, options: number): number;
  poll(descriptors: Int32Array, count: number, milliseconds: number): number;
  ioctl(descriptor: number, request: number, argument: Memory): number;
  prctl(option: number, value: number): number;
  /** A descriptor that becomes readable when the process has ended, or -1. */
  pidfdOpen(pid: number): number;
  /** The functions from here on return 0, or the number of an error. */
  spawn(
    pid: Int32Array,
    file: string,
    actions: Memory,
    attributes: Memory,
    argv: (string | null)[],
    env: (string | null)[],
  ): number;
  initActions(actions: Memory): number;
  destroyActions(actions: Memory): number;
  addOpen(actions: Memory, descriptor: number, file: string, flags: number, mode: number): number;
  addDup2(actions: Memory, from: number, to: number): number;
  addChdir(actions: Memory, folder: string): number;
  initAttributes(attributes: Memory): number;
  setFlags(attributes: Memory, flags: number): number;
  setDefaultSignals(attributes: Memory, signals: Memory): number;
  setBlockedSignals(attributes: Memory, signals: Memory): number;
}

export const O_CLOEXEC = 0x80000;
export const WNOHANG = 1;
/** These processors share the numbers of flags and system calls that are used here. */
const KNOWN_PROCESSORS = ["x64", "arm64"];
const SYS_PIDFD_OPEN = 434;

function bind(): Libc {
  const library = loadKoffi().load(null);
  const int = (name: string, ...parameters: string[]) => library.func(name, "int", parameters);
  const syscall = library.func("syscall", "long", ["long", "long", "long"]);
  return {
    pipe2: int("pipe2", "void *", "int"),
    dup3: int("dup3", "int", "int", "int"),
    close: int("close", "int"),
    waitpid: int("waitpid", "int", "void *", "int"),
    poll: int("poll", "void *", "unsigned long", "int"),
    ioctl: int("ioctl", "int", "unsigned long", "void *"),
    prctl: int("prctl", "int", "unsigned long"),
    pidfdOpen: (pid) => syscall(SYS_PIDFD_OPEN, pid, 0),
    spawn: int("posix_spawn", "void *", "str", "void *", "void *", "const char **", "const char **"),
    initActions: int("posix_spawn_file_actions_init", "void *"),
    destroyActions: int("posix_spawn_file_actions_destroy", "void *"),
    addOpen: int("posix_spawn_file_actions_addopen", "void *", "int", "str", "int", "unsigned int"),
    addDup2: int("posix_spawn_file_actions_adddup2", "void *", "int", "int"),
    addChdir: int("posix_spawn_file_actions_addchdir_np", "void *", "str"),
    initAttributes: int("posix_spawnattr_init", "void *"),
    setFlags: int("posix_spawnattr_setflags", "void *", "short"),
    setDefaultSignals: int("posix_spawnattr_setsigdefault", "void *", "void *"),
    setBlockedSignals: int("posix_spawnattr_setsigmask", "void *", "void *"),
  };
}

function tryToBind(): Libc | undefined {
  if (process.platform !== "linux" || !KNOWN_PROCESSORS.includes(process.arch)) return undefined;
  try {
    return bind();
  } catch {
    return undefined;
  }
}

let bound: { libc: Libc | undefined } | undefined;

/** The bindings. Undefined on other systems, and where a function is missing, as in glibc before 2.29. */
export function loadLibc(): Libc | undefined {
  bound ??= { libc: tryToBind() };
  return bound.libc;
}

export interface Pipe {
  ours: number;
  theirs: number;
}

const pipeEnds = new Int32Array(2);

/** The pipe is close-on-exec from the start, as another thread may start a program at this moment. */
export function openPipe(libc: Libc, ourUse: "read" | "write"): Pipe | undefined {
  if (libc.pipe2(pipeEnds, O_CLOEXEC) !== 0) return undefined;
  const read = pipeEnds[0] as number;
  const write = pipeEnds[1] as number;
  return ourUse === "read" ? { ours: read, theirs: write } : { ours: write, theirs: read };
}
