export * from "../syntax/diagnostics.js";
