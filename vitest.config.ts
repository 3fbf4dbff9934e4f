import { defineConfig } from "vitest/config";
import { NoSkipsReporter } from "./test/support/no-skips-reporter.js";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    globalSetup: "test/support/build.ts",
    reporters: process.env.CI ? ["default", new NoSkipsReporter()] : ["default"],
    // Most tests start real processes; these limits only catch a hang.
    testTimeout: 300_000,
    hookTimeout: 600_000,
    maxWorkers: 2,
  },
});
