import { fileURLToPath } from "node:url";

/** The path of a file in dist/. This module lies one folder below the package root, bundled or not. */
export function builtFile(name: string): string {
  return fileURLToPath(new URL(`../dist/${name}`, import.meta.url));
}
