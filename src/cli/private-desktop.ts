// `--desktops 1` for the commands that work in their own process, and not in workers.

import { type Option, refuse } from "../options/option.js";

const desktops: Option<1> = {
  help: "Linux: use a private desktop instead of yours",
  placeholder: "1",
  choices: ["1"],
  parse: (value, where) => ([value].flat().at(-1) === "1" ? 1 : refuse(where, "1 with this command", value)),
};

export const PRIVATE_DESKTOP_FLAG = { desktops };

/** Tells a user how to reach the desktop, from within `withPrivateDesktop`. */
export function describePrivateDesktop(): string {
  const { DISPLAY, XAUTHORITY } = process.env;
  return `The private desktop is DISPLAY=${DISPLAY} XAUTHORITY=${XAUTHORITY}`;
}

/** Gives this process another environment, until the function that it returns is called. */
export function useEnvironment(env: NodeJS.ProcessEnv): () => void {
  const before = { ...process.env };
  for (const name of Object.keys(before)) if (!(name in env)) delete process.env[name];
  Object.assign(process.env, env);
  return () => void useEnvironment(before);
}

/** With `isWanted`, this process and the programs that it starts are on a private desktop during `work`. */
export async function withPrivateDesktop<T>(isWanted: boolean, work: () => Promise<T>): Promise<T> {
  if (!isWanted) return work();
  const { startDesktops } = await import("../scheduler/local/private-desktops.js");
  const [desktop] = await startDesktops(1);
  const restore = useEnvironment(desktop?.env ?? process.env);
  try {
    return await work();
  } finally {
    restore();
    await desktop?.stop();
  }
}
