import type { CompiledScript } from "../../runtime/script.js";
import type { Diagnostics } from "../../syntax/diagnostics.js";
import type { SourceFile } from "../../syntax/source-file.js";
import type { Listing } from "../listing.js";
import type { Symbols } from "../symbols.js";

/** All that is known of a script before it runs. */
export interface Analysis {
  file: SourceFile;
  listing: Listing;
  symbols: Symbols;
  /** The compiled script. It may run only if `diagnostics` has no error. */
  script: CompiledScript;
  /** The addresses of the statements that have an error. */
  faulty: ReadonlySet<number>;
  diagnostics: Diagnostics;
}
