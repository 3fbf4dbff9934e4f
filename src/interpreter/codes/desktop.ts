/** Warnings of the commands for windows, controls and pictures. */
export const DESKTOP_WARNINGS = {};
