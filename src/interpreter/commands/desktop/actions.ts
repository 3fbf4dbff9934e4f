// All that the desktop commands do, as one module for `desktopStep` to load.
export { CannotSee, DesktopFailure } from "../../../native/desktop-failure.js";
export * from "./checks.js";
export * from "./clipboard.js";
export * from "./combo.js";
export * from "./desktop-state.js";
export * from "./items.js";
export * from "./keyboard.js";
export * from "./mouse.js";
export * from "./pictures/capture.js";
export * from "./pictures/image-check.js";
export * from "./pictures/trace-picture.js";
export * from "./properties.js";
export { warningOf } from "./search/absence.js";
export * from "./search/locate.js";
export * from "./window-actions.js";
