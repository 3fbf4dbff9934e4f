// Starts a program with posix_spawn. Node's `spawn` forks first, which copies the page tables of the whole process,
// and so takes the longer, the more memory mrl holds. Only the plain case is handled here. Whatever fails is left to
// Node, which gives the usual error, or knows a remedy, such as a shell for a script without a #! line.
import type { ChildProcess } from "node:child_process";
import fs from "node:fs";
import net from "node:net";
import { type Libc, loadLibc, O_CLOEXEC } from "./libc.js";
import { SpawnedProgram } from "./spawned-program.js";

export interface DirectStart {
  cwd: string;
  env: NodeJS.ProcessEnv;
  /** For standard input, output and error. */
  stdio: readonly ("pipe" | "ignore")[];
}

interface Pipe {
  ours: number;
  theirs: number;
}

const POSIX_SPAWN_SETSIGDEF = 0x04;
const POSIX_SPAWN_SETSIGMASK = 0x08;
const POSIX_SPAWN_SETSID = 0x80;
/** Room for any of the opaque structures, in glibc and in musl. */
const STRUCTURE_BYTES = 512;

class Spawner {
  private readonly attributes = new Uint8Array(STRUCTURE_BYTES);
  private readonly actions = new Uint8Array(STRUCTURE_BYTES);

  constructor(private readonly libc: Libc) {}

  /** False where the system lacks something: pidfd_open came with Linux 5.3, and a sandbox may forbid it. */
  prepare(): boolean {
    const { libc, attributes } = this;
    const ownPidfd = libc.pidfdOpen(process.pid);
    if (ownPidfd < 0) return false;
    libc.close(ownPidfd);
    // Filled by hand, as sigfillset leaves out two signals that glibc would then have the program ignore.
    const allSignals = new Uint8Array(STRUCTURE_BYTES).fill(0xff);
    return [
      libc.initAttributes(attributes),
      libc.setDefaultSignals(attributes, allSignals),
      libc.setBlockedSignals(attributes, new Uint8Array(STRUCTURE_BYTES)),
      libc.setFlags(attributes, POSIX_SPAWN_SETSID | POSIX_SPAWN_SETSIGDEF | POSIX_SPAWN_SETSIGMASK),
    ].every((error) => error === 0);
  }

  start(file: string, argv: string[], env: string[], { cwd, stdio }: DirectStart): ChildProcess | undefined {
    const { libc, actions } = this;
    const pipes = stdio.map((kind, stream) => (kind === "pipe" ? this.openPipe(stream) : undefined));
    const pid = new Int32Array(1);
    libc.initActions(actions);
    const isStarted =
      stdio.every((kind, stream) => this.connect(stream, kind, pipes[stream])) &&
      libc.addChdir(actions, cwd) === 0 &&
      libc.spawn(pid, file, actions, this.attributes, [...argv, null], [...env, null]) === 0;
    libc.destroyActions(actions);
    for (const pipe of pipes.filter((each) => each !== undefined)) {
      libc.close(pipe.theirs);
      if (!isStarted) libc.close(pipe.ours);
    }
    if (!isStarted) return undefined;
    const sockets = pipes.map(
      (pipe, stream) =>
        pipe && new net.Socket({ fd: pipe.ours, readable: stream > 0, writable: stream === 0 }),
    );
    return new SpawnedProgram(libc, pid[0] as number, sockets);
  }

  /** Closed on exec from the start, as another thread may start a program at this moment. */
  private openPipe(stream: number): Pipe | undefined {
    const ends = new Int32Array(2);
    if (this.libc.pipe2(ends, O_CLOEXEC) !== 0) return undefined;
    const [read = -1, write = -1] = ends;
    return stream === 0 ? { ours: write, theirs: read } : { ours: read, theirs: write };
  }

  private connect(stream: number, kind: "pipe" | "ignore", pipe: Pipe | undefined): boolean {
    if (kind === "pipe")
      return pipe !== undefined && this.libc.addDup2(this.actions, pipe.theirs, stream) === 0;
    const access = stream === 0 ? fs.constants.O_RDONLY : fs.constants.O_RDWR;
    return this.libc.addOpen(this.actions, stream, "/dev/null", access, 0) === 0;
  }
}

/** posix_spawnp would search our own PATH, not the one that the script gave its programs. */
function findOnPath(program: string, { cwd, env }: DirectStart): string | undefined {
  if (program.includes("/")) return program;
  return env.PATH?.split(":")
    .map((folder) => (folder.startsWith("/") ? `${folder}/${program}` : `${cwd}/${folder}/${program}`))
    .find((file) => fs.existsSync(file));
}

let prepared: { spawner: Spawner | undefined } | undefined;

function prepareSpawner(): Spawner | undefined {
  const libc = loadLibc();
  const spawner = libc && new Spawner(libc);
  return spawner?.prepare() ? spawner : undefined;
}

/** The program leads a session of its own. Gives nothing if it was not started. */
export function spawnDirectly(program: string, args: string[], start: DirectStart): ChildProcess | undefined {
  if (process.env.MRL_NODE_SPAWN) return undefined;
  prepared ??= { spawner: prepareSpawner() };
  const file = prepared.spawner && findOnPath(program, start);
  if (!file) return undefined;
  const argv = [program, ...args];
  const env = Object.entries(start.env)
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => `${name}=${value}`);
  // C would cut a text at its NUL.
  if ([start.cwd, ...argv, ...env].some((text) => text.includes("\0"))) return undefined;
  return prepared.spawner?.start(file, argv, env, start);
}
