// Plain JavaScript without vitest, so that the benchmark can use it too.
import { chromium, firefox } from "playwright-core";
import { findTool } from "./find-tool.mjs";

const QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-sync"];

export const launchChromium = () => chromium.launch({ executablePath: findTool("chromium"), args: QUIET });

/** A stock Firefox, through WebDriver BiDi. playwright-core is pinned: from 1.65 it sends a command that Firefox ESR lacks. */
export const launchFirefox = () =>
  firefox.launch({ channel: "moz-firefox", executablePath: findTool("firefox-esr") });
