// Starts a program in the two ways that Node cannot: with a console window, and with a console but outside
// Node's own job object, which ends all that is in it when mrl exits.
import { once } from "node:events";
import net from "node:net";
import { NativeProgram, type Program, type ProgramStreams } from "../../program.js";
import { lastError, POINTER_BYTES, readPointer, wideString, writePointer } from "../bindings/dll.js";
import * as kernel from "../bindings/kernel.js";
import { STARTUPINFOW } from "../bindings/layouts.js";
import type { CommandLine } from "./command-line.js";
import type { JobObject } from "./job-object.js";

const CREATE_SUSPENDED_WITH_UNICODE_ENVIRONMENT = 0x4 | 0x400;
const CREATE_NEW_CONSOLE = 0x10;
const CREATE_NO_WINDOW = 0x08000000;
const STARTF_USESTDHANDLES = 0x100;
const GENERIC_READ_WRITE = 0xc0000000;
const FILE_SHARE_READ_WRITE = 3;
const OPEN_EXISTING = 3;
const HANDLE_FLAG_INHERIT = 1;
const WAIT_TIMEOUT = 0x102;
const EXIT_POLL_MS = 20;
const STARTUPINFO = STARTUPINFOW[POINTER_BYTES];

const CAUSES: Readonly<Record<number, string>> = {
  2: "there is no such file",
  5: "permission denied",
  193: "it is no Windows program",
  206: "its arguments are too long",
  216: "it is made for another kind of Windows",
  267: "the folder to start it in does not exist",
  740: "it needs administrator rights; start mrl as administrator",
};

/** For standard input, output and error, or else a console window that serves as all three. */
export type Streams = readonly ("pipe" | "ignore")[] | "window";

export async function createProcess(
  line: CommandLine,
  cwd: string,
  streams: Streams,
  jobObject: JobObject,
): Promise<Program> {
  const ends = streams === "window" ? [] : await Promise.all(streams.map(openStream));
  const startup = Buffer.alloc(STARTUPINFO.size);
  startup.writeUInt32LE(startup.length);
  if (streams !== "window") startup.writeUInt32LE(STARTF_USESTDHANDLES, STARTUPINFO.dwFlags);
  for (const [n, { handle }] of ends.entries()) {
    kernel.SetHandleInformation(handle, HANDLE_FLAG_INHERIT, HANDLE_FLAG_INHERIT);
    writePointer(startup, handle, STARTUPINFO.hStdInput + n * POINTER_BYTES);
  }
  const created = Buffer.alloc(2 * POINTER_BYTES + 8);
  const isCreated = kernel.CreateProcessW(
    line.file,
    wideString(line.words.join(" ")),
    null,
    null,
    Number(streams !== "window"),
    CREATE_SUSPENDED_WITH_UNICODE_ENVIRONMENT |
      (streams === "window" ? CREATE_NEW_CONSOLE : CREATE_NO_WINDOW),
    environmentBlock(line.env),
    cwd,
    startup,
    created,
  );
  const error = lastError();
  for (const { handle } of ends) kernel.CloseHandle(handle);
  const sockets = ends.map(({ socket }) => socket);
  if (!isCreated) {
    for (const socket of sockets) socket?.destroy();
    throw new Error(CAUSES[error] ?? `Windows error ${error}`);
  }
  const [handle, thread] = [readPointer(created), readPointer(created, POINTER_BYTES)];
  jobObject.assign(handle);
  kernel.ResumeThread(thread);
  kernel.CloseHandle(thread);
  return new CreatedProcess(handle, created.readUInt32LE(2 * POINTER_BYTES), sockets);
}

/** Opens one standard stream: the program's end as a handle, and ours as a socket. */
async function openStream(kind: "pipe" | "ignore"): Promise<{ handle: number; socket?: net.Socket }> {
  const open = (name: string): number => {
    const handle = kernel.CreateFileW(
      name,
      GENERIC_READ_WRITE,
      FILE_SHARE_READ_WRITE,
      null,
      OPEN_EXISTING,
      0,
      0,
    );
    if (handle === -1) throw new Error(`cannot open ${name} (Windows error ${lastError()})`);
    return handle;
  };
  if (kind === "ignore") return { handle: open("NUL") };
  const name = `\\\\.\\pipe\\mrl-${crypto.randomUUID()}`;
  const server = net.createServer().listen(name);
  try {
    await once(server, "listening");
    const handle = open(name);
    const [socket] = await once(server, "connection");
    return { handle, socket };
  } finally {
    server.close();
  }
}

/** Windows wants each name once, and sorted. */
function environmentBlock(env: NodeJS.ProcessEnv): Buffer {
  const defined = Object.entries(env).filter(([, value]) => value !== undefined);
  const byName = new Map(defined.map(([name, value]) => [name.toUpperCase(), `${name}=${value}\0`]));
  return wideString(
    [...byName.keys()]
      .sort()
      .map((name) => byName.get(name))
      .join("") || "\0",
  );
}

/** A process from CreateProcessW. */
class CreatedProcess extends NativeProgram {
  private readonly poll: NodeJS.Timeout;

  constructor(processHandle: number, pid: number, streams: ProgramStreams) {
    super(pid, streams);
    this.poll = setInterval(() => {
      if (kernel.WaitForSingleObject(processHandle, 0) === WAIT_TIMEOUT) return;
      clearInterval(this.poll);
      const code = Buffer.alloc(4);
      kernel.GetExitCodeProcess(processHandle, code);
      kernel.CloseHandle(processHandle);
      this.noteExit({ exitCode: code.readUInt32LE(), signalCode: null });
    }, EXIT_POLL_MS);
  }

  ref(): void {
    this.poll.ref();
  }

  unref(): void {
    this.poll.unref();
  }
}
