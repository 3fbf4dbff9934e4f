// Takes a name among Linux's abstract sockets directly, which is much cheaper than a `net` server.
// Node does not know the socket, and so does not close it when the thread is ended.
import { loadKoffi } from "../../load-koffi.js";

const AF_UNIX = 1;
const SOCK_STREAM_AND_CLOEXEC = 0x80001;
/** `struct sockaddr_un`: the family, and then the name. */
const ADDRESS_BYTES = 110;

type Bind = (name: string) => (() => void) | undefined;

function loadBind(): Bind {
  const libc = loadKoffi().load(null);
  const socket = libc.func("socket", "int", ["int", "int", "int"]);
  const bind = libc.func("bind", "int", ["int", "void *", "uint32_t"]);
  const close = libc.func("close", "int", ["int"]);
  const address = Buffer.from(new Uint16Array(ADDRESS_BYTES / 2).fill(AF_UNIX, 0, 1).buffer);
  return (name) => {
    const descriptor: number = socket(AF_UNIX, SOCK_STREAM_AND_CLOEXEC, 0);
    if (descriptor < 0) return undefined;
    address.write(name, 2, "latin1");
    if (bind(descriptor, address, ADDRESS_BYTES) === 0) return () => void close(descriptor);
    close(descriptor);
    return undefined;
  };
}

let loaded: Bind | undefined;

/**
 * Binds `name`, which has the full 108 bytes. Gives the function that frees it, or undefined if that failed.
 */
export function bindBareSocket(name: string): (() => void) | undefined {
  try {
    loaded ??= loadBind();
  } catch {
    loaded = () => undefined;
  }
  return loaded(name);
}
