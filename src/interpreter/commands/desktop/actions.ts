export { DesktopFailure } from "../../../native/desktop-failure.js";
export * from "./capture.js";
export * from "./combo.js";
export * from "./desktop-state.js";
export * from "./image-check.js";
export * from "./locate.js";
export * from "./operate.js";
