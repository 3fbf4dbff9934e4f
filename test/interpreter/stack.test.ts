import fc from "fast-check";
import { expect, test } from "vitest";
import { Stack } from "../../src/interpreter/runtime/stack.js";

test("the stack, with its repeated and watched values, agrees with a plain list", () => {
  const step = fc.tuple(
    fc.constantFrom("push", "push", "watch", "pop", "top", "clear"),
    fc.constantFrom(1, 1, 2, "1"),
  );
  fc.assert(
    fc.property(fc.array(step, { maxLength: 30, size: "max" }), (steps) => {
      const stack = new Stack();
      const [entries, watches] = [[], []];
      for (const [kind, value] of steps) {
        const top = entries.at(-1);
        if (kind === "push" || kind === "watch") {
          entries.push({ value, wasRead: false });
          if (kind === "push") stack.push(value);
          else watches.push([stack.pushWatched(value), entries.at(-1)]);
        } else if (kind === "clear") {
          stack.clear();
          entries.length = 0;
        } else if (top) {
          top.wasRead = true;
          expect(stack[kind]()).toBe(top.value);
          if (kind === "pop") entries.pop();
        }
      }
      expect(stack.topFirst()).toEqual(entries.map(({ value }) => value).reverse());
      for (const [watch, entry] of watches) expect(watch.wasRead).toBe(entry.wasRead);
    }),
    { seed: 8, numRuns: 1000 },
  );
});
