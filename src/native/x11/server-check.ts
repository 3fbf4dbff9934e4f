import net from "node:net";

export const SERVER_LIMIT_MS = 10_000;

export function serverFrozen(display: string): Error {
  return new Error(`the display "${display}" has not answered for ${SERVER_LIMIT_MS / 1000} s; restart it`);
}

/**
 * Rejects if a local X server is frozen. libxcb would wait for it for ever, in a call that nothing can end.
 * The test is a greeting for protocol version 0, which a live server turns down at once.
 */
export function assertNotFrozen(display: string): Promise<void> {
  const number = /^(?:unix)?:(\d+)(?:\.\d+)?$/.exec(display)?.[1];
  if (number === undefined) return Promise.resolve();
  return new Promise((resolve, reject) => {
    const socket = net.connect(`/tmp/.X11-unix/X${number}`);
    socket.write(Buffer.from("l".padEnd(12, "\0")));
    socket.setTimeout(SERVER_LIMIT_MS, () => {
      reject(serverFrozen(display));
      socket.destroy();
    });
    // Any other trouble is for the real connection to report.
    socket
      .on("error", () => {})
      .on("data", () => socket.destroy())
      .on("close", () => resolve());
  });
}
