import { defineConfig } from 'vitest/config'
import { BaseSequencer } from 'vitest/node'
import { alias } from './scripts/paths.mjs'

/** The reference cases and the examples are the longest files. Started last, they would leave the other cores idle. */
class LongestFirst extends BaseSequencer {
  async sort(files) {
    const isLong = ({ moduleId }) => Number(/validation\/(cases|examples)\.test\.ts$/.test(moduleId))
    return (await super.sort(files)).sort((a, b) => isLong(b) - isLong(a))
  }
}

export default defineConfig({
  resolve: { alias },
  test: {
    include: ['{shared,src-main,src-renderer,validation}/**/*.test.ts'],
    // No test is timed: this only ends one that hangs.
    testTimeout: 300_000,
    hookTimeout: 300_000,
    isolate: false,
    // The default keeps one core free, which is half of a small machine.
    maxWorkers: '100%',
    sequence: { sequencer: LongestFirst },
    experimental: { fsModuleCache: true },
  },
})
