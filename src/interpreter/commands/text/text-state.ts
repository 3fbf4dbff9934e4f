import { attemptState } from "../../runtime/attempt-state.js";
import { TextDocument } from "./text-document.js";

/** What LOF. gives for a file that it cannot load. */
export const NOT_LOADED = -1;

export const textStateOf = attemptState(() => ({
  slots: [] as (TextDocument | undefined)[],
  buffer: new TextDocument(),
}));
