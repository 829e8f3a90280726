import { defineConfig } from 'vitest/config'

// Generous time-outs: many tests start the compiler or another process, and none of them measures speed.
const patience = { testTimeout: 120_000, hookTimeout: 300_000 }

export default defineConfig({
  test: {
    projects: [
      { test: { name: 'unit', include: ['test/**/*.test.ts'], exclude: ['test/interop/**'], ...patience } },
      { test: { name: 'interop', include: ['test/interop/**/*.test.ts'], ...patience } },
    ],
  },
})
