// Starts a program with posix_spawn. Node's `spawn` forks first, which copies the page tables of the whole process,
// and so takes the longer, the more memory mrl holds. Only the plain case is handled here. Whatever fails is left to
// Node, which gives the usual error, or knows a remedy, such as a shell for a script without a #! line.
import fs from "node:fs";
import net from "node:net";
import { constants } from "node:os";
import { getSystemErrorName } from "node:util";
import type { Program } from "../program.js";
import { type Libc, loadLibc, openPipe, type Pipe } from "./libc.js";
import { awaitShortProgram, EndedProgram } from "./short-program.js";
import { SpawnedProgram } from "./spawned-program.js";
import { Terminal } from "./terminal.js";

export interface DirectStart {
  cwd: string;
  env: NodeJS.ProcessEnv;
  /** For standard input, output and error. */
  stdio: readonly ("pipe" | "ignore")[];
  /** Standard error goes into the pipe of standard output. */
  joinsOutputs?: boolean;
  /** Lets the start wait a moment for the end of a program that has no input. It is called before that wait. */
  beforeBlocking?: ((pid: number) => void) | undefined;
}

interface Command {
  file: string;
  argv: string[];
  /** Each as `name=value`. */
  env: string[];
}

const POSIX_SPAWN_SETSIGDEF = 0x04;
const POSIX_SPAWN_SETSIGMASK = 0x08;
const POSIX_SPAWN_SETSID = 0x80;
/** Room for any of the opaque structures, in glibc and in musl. */
const STRUCTURE_BYTES = 512;

function systemError(errno: number): Error {
  const code = getSystemErrorName(errno);
  return Object.assign(new Error(code), { code, errno });
}

/** Our end of an output pipe as a stream, which begins with what has been read already. */
function reader({ ours }: Pipe, readBefore: Buffer[] = []): net.Socket {
  const socket = new net.Socket({ fd: ours, readable: true, writable: false });
  for (const chunk of readBefore) socket.push(chunk);
  return socket;
}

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

  start(command: Command, { cwd, stdio, joinsOutputs, beforeBlocking }: DirectStart): Program | undefined {
    const { libc } = this;
    const own = joinsOutputs ? stdio.slice(0, 2) : stdio;
    const pipes = own.map((kind, stream) =>
      kind === "pipe" ? openPipe(libc, stream === 0 ? "write" : "read") : undefined,
    );
    const pid = this.spawn(command, cwd, () =>
      stdio.every((kind, stream) => this.connect(stream, kind, pipes[Math.min(stream, own.length - 1)])),
    );
    const isStarted = pid > 0;
    for (const pipe of pipes.filter((each) => each !== undefined)) {
      libc.close(pipe.theirs);
      if (!isStarted) libc.close(pipe.ours);
    }
    if (!isStarted) return undefined;
    const [stdin, stdout, stderr] = pipes;
    if (!beforeBlocking || stdin || !stdout || !stderr) {
      const input = stdin && new net.Socket({ fd: stdin.ours, readable: false, writable: true });
      return new SpawnedProgram(libc, pid, [input, stdout && reader(stdout), stderr && reader(stderr)]);
    }
    beforeBlocking(pid);
    const { output, end } = awaitShortProgram(libc, pid, stdout.ours, stderr.ours);
    if (!end)
      return new SpawnedProgram(libc, pid, [
        undefined,
        reader(stdout, output.stdout),
        reader(stderr, output.stderr),
      ]);
    libc.close(stdout.ours);
    libc.close(stderr.ours);
    return new EndedProgram(pid, end, output);
  }

  startOnTerminal(command: Command, cwd: string): Program {
    const { libc, actions } = this;
    const terminal = new Terminal(libc);
    // The first terminal that the leader of a new session opens becomes its own, which /dev/tty stands for.
    const pid = this.spawn(command, cwd, () =>
      [0, 1, 2].every((stream) => libc.addOpen(actions, stream, terminal.path, fs.constants.O_RDWR, 0) === 0),
    );
    if (pid > 0) return terminal.connect((input, output) => new SpawnedProgram(libc, pid, [input, output]));
    terminal.close();
    throw systemError(pid);
  }

  /** Gives the process id, or the negative number of an error. */
  private spawn({ file, argv, env }: Command, cwd: string, connectStreams: () => boolean): number {
    const { libc, actions } = this;
    const pid = new Int32Array(1);
    libc.initActions(actions);
    const error = connectStreams()
      ? libc.addChdir(actions, cwd) ||
        libc.spawn(pid, file, actions, this.attributes, [...argv, null], [...env, null])
      : constants.errno.EMFILE;
    libc.destroyActions(actions);
    return error === 0 ? (pid[0] as number) : -error;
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

function commandOf(program: string, args: string[], start: DirectStart): Command | undefined {
  const file = findOnPath(program, start);
  const env = Object.entries(start.env)
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => `${name}=${value}`);
  return file ? { file, argv: [program, ...args], env } : undefined;
}

/** C would cut a text at its NUL. */
const holdsNul = ({ argv, env }: Command, cwd: string): boolean =>
  [cwd, ...argv, ...env].some((text) => text.includes("\0"));

/** The program leads a session of its own. Gives nothing if it was not started. */
export function spawnDirectly(program: string, args: string[], start: DirectStart): Program | undefined {
  if (process.env.MRL_NODE_SPAWN) return undefined;
  prepared ??= { spawner: prepareSpawner() };
  const command = prepared.spawner && commandOf(program, args, start);
  return command && !holdsNul(command, start.cwd) ? prepared.spawner?.start(command, start) : undefined;
}

/** Starts a program on a pseudo-terminal. Node offers no fallback for that, so a failure throws. */
export function spawnOnTerminal(program: string, args: string[], start: DirectStart): Program {
  prepared ??= { spawner: prepareSpawner() };
  if (!prepared.spawner)
    throw new Error("a terminal needs Linux 5.3 or later on x64 or arm64, and glibc 2.29 or musl");
  // Programs leave out colours and cursor movements for a terminal of this kind.
  const env = start.env.TERM === process.env.TERM ? { ...start.env, TERM: "dumb" } : start.env;
  const command = commandOf(program, args, { ...start, env });
  if (!command) throw systemError(-constants.errno.ENOENT);
  if (holdsNul(command, start.cwd)) throw new Error("its arguments hold a NUL character");
  return prepared.spawner.startOnTerminal(command, start.cwd);
}
