// Plain JavaScript without vitest, so that the benchmark can use it too.
import { chromium } from "playwright-core";
import { findTool } from "./find-tool.mjs";

const QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-sync"];

export const launchChromium = () => chromium.launch({ executablePath: findTool("chromium"), args: QUIET });
