/** Warnings about values, checks and the flow of a running script. */
export const RUN_WARNINGS = {
  "text-order": "A number, an amount or a version is ordered as text, character by character.",
  "stray-line-end": "Two texts count as different only because one ends with a line end.",
};
