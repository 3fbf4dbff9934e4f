import { spawnSync } from "node:child_process";
import { describe, expect, test } from "vitest";
import * as layouts from "../../src/native/win32/bindings/layouts.js";
import { requireTools } from "../support/tools.js";

describe.each([
  [4, "i686-w64-mingw32-gcc"],
  [8, "x86_64-w64-mingw32-gcc"],
])("with pointers of %i bytes", (pointerBytes, compiler) => {
  requireTools(compiler);

  test("the structures lie as the compiler lays them out", () => {
    const checks = Object.entries(layouts).flatMap(([name, layout]) =>
      Object.entries(layout[pointerBytes]).map(([field, bytes]) => {
        const actual = field === "size" ? `sizeof(${name})` : `offsetof(${name}, ${field})`;
        return `_Static_assert(${actual} == ${bytes}, "${name}.${field}");`;
      }),
    );
    const includes = ["windows", "commctrl", "tlhelp32", "stddef"].map((name) => `#include <${name}.h>`);
    const input = [...includes, ...checks].join("\n");
    const { status, stderr } = spawnSync(compiler, ["-fsyntax-only", "-xc", "-"], {
      input,
      encoding: "utf8",
    });
    expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
    expect(checks).not.toEqual([]);
  });
});
