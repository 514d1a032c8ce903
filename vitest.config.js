import { defineConfig } from "vitest/config";

/** The tests that start `dist/headerbot.js`. It is bundled only when one of them is selected. */
const START_THE_COMMAND = [
  "test/cli/commands.test.ts",
  "test/demo/*.test.ts",
  "test/github/review/*.test.ts",
  "test/github/service/{restarts,serve}.test.ts",
  "test/github/setup/{doctor,setup,token-review}.test.ts",
  "test/tools/{bench,mutation}.test.ts",
];

export default defineConfig({
  test: {
    setupFiles: ["test/support/loopback-only.ts"],
    chaiConfig: { truncateThreshold: 0 },
    testTimeout: 120_000,
    hookTimeout: 120_000,
    projects: [
      { extends: true, test: { name: "source", include: ["test/**/*.test.ts"], exclude: START_THE_COMMAND } },
      { extends: true, test: { name: "bundle", include: START_THE_COMMAND, globalSetup: ["test/support/bundle.ts"] } },
    ],
  },
});
