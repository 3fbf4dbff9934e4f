// The page's tests once more, in Firefox.
import { describe } from "vitest";
import { chooseFirefox } from "../support/browser.js";

chooseFirefox();
describe("page", () => import("./page.test.js"));
describe("page-navigation", () => import("./page-navigation.test.js"));
describe("page-history", () => import("./page-history.test.js"));
describe("page-live", () => import("./page-live.test.js"));
describe("page-trace", () => import("./page-trace.test.js"));
