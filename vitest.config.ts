import { defineConfig } from "vitest/config";

const project = (name: string, include: string, testTimeout: number, exclude: string[] = []) => ({
  test: {
    name,
    include: [include],
    exclude,
    testTimeout,
    // Files share their process, so the source is loaded and compiled once.
    isolate: false,
    tags: [{ name: "slow", description: "Among quick tests, but run by npm run test:slow." }],
    hookTimeout: testTimeout,
    setupFiles: ["test/support/seed.ts"],
  },
});

export default defineConfig({
  test: {
    projects: [
      project("quick", "test/**/*.test.ts", 120_000, ["**/*.slow.test.ts", "test/install/**"]),
      project("slow", "test/**/*.slow.test.ts", 3_600_000),
      project("install", "test/install/*.test.ts", 600_000),
    ],
  },
});
