import { choose, parseOptionList, yesOrNo } from "../option-list.js";

export interface JsonOptions {
  /** The JSONPaths of the values to leave out. */
  ignore?: string[];
  isSubset?: boolean;
  isAnyOrder?: boolean;
  message?: string;
}

export const JSON_OPTION_WORDS = ["Ignore=", "Subset=yes", "Order=any", "Message="];

/** The commas in `["a","b"]` and in a filter belong to their path. */
function splitPaths(written: string): string[] {
  const paths = [""];
  let depth = 0;
  for (const [token] of written.matchAll(/"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|./gs)) {
    depth += token === "[" ? 1 : token === "]" ? -1 : 0;
    if (token === "," && depth === 0) paths.push("");
    else paths[paths.length - 1] += token;
  }
  return paths.filter((path) => path.trim() !== "");
}

export const parseJsonOptions = (written: string): JsonOptions =>
  parseOptionList<JsonOptions>(written, {
    Ignore: (value) => ({ ignore: splitPaths(value) }),
    Subset: (value) => ({ isSubset: yesOrNo("Subset", value) }),
    Order: (value) => ({ isAnyOrder: choose("Order", value, { any: true, same: false }) }),
    Message: (message) => ({ message }),
  });
