// All that the desktop commands do, as one module for `desktopStep` to load.
export { CannotSee, DesktopFailure } from "../../../native/desktop-failure.js";
export * from "./capture.js";
export * from "./checks.js";
export * from "./clipboard.js";
export * from "./combo.js";
export * from "./desktop-state.js";
export * from "./image-check.js";
export * from "./items.js";
export * from "./keyboard.js";
export * from "./locate.js";
export * from "./mouse.js";
export * from "./properties.js";
export * from "./trace-picture.js";
export * from "./window-actions.js";
