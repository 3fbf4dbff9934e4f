type Run<Args extends unknown[]> = (...args: Args) => void | Promise<void>;

/**
 * For a family whose code loads at its first use: `const lazy = lazyRun(() => import("./work.js"))`, and
 * in a declaration `run: lazy((work) => work.someFunction)`. Only the first call has to wait.
 */
export function lazyRun<Module>(
  load: () => Promise<Module>,
): <Args extends unknown[]>(pick: (module: Module) => Run<Args>) => Run<Args> {
  let loaded: Module | undefined;
  return (pick) =>
    (...args) => {
      if (loaded) return pick(loaded)(...args);
      return load().then((module) => {
        loaded = module;
        return pick(module)(...args);
      });
    };
}
