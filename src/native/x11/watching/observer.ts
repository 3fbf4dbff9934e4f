import type { Observer, Owns } from "../../watching/observer.js";
import { contentsOf } from "./contents.js";
import { X11Listener } from "./listener.js";

export async function observe(owns: Owns, env: NodeJS.ProcessEnv): Promise<Observer> {
  return { listener: await X11Listener.start(owns, env), contentsOf };
}
