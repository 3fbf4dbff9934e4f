/** Warnings about values, checks and the flow of a running script. */
export const RUN_WARNINGS = {
  "text-order": "A number is ordered against other text, so both are compared as text.",
};
