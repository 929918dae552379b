import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

export default defineConfig({
  resolve: { alias: { "wrapr-node": fileURLToPath(new URL("dist/index.js", import.meta.url)) } },
  test: {
    include: ["test/**/*.test.js"],
    globalSetup: "test/support/global-setup.js",
    reporters: ["default", "./test/support/left-out.js"],
    server: { deps: { external: [/\/dist\//] } },
    maxWorkers: "100%",
    testTimeout: 120_000,
    hookTimeout: 300_000,
  },
});
