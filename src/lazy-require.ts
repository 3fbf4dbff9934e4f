import { createRequire } from "node:module";

/** A getter that loads a module at its first call, so that start-up does not pay for it. */
export function lazyRequire<Module>(name: string): () => Module {
  let loaded: Module | undefined;
  return () => {
    loaded ??= createRequire(import.meta.url)(name) as Module;
    return loaded;
  };
}
