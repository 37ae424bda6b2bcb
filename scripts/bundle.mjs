import path from 'node:path'
import { alias, root } from './paths.mjs'

/** Bundles TypeScript entry points, given by their output names, into a folder under dist/. */
export async function bundle(input, folder, plugins = []) {
  const { build } = await import('rolldown')
  await build({
    input,
    plugins,
    cwd: root,
    platform: 'node',
    external: ['electron', '@playwright/test'],
    resolve: { alias },
    // What the fallback Electron runs.
    transform: { target: 'node20.18' },
    logLevel: 'warn',
    output: {
      dir: path.join(root, 'dist', folder),
      format: 'cjs',
      strict: true,
      // Without comments and spaces the command starts sooner; names stay, for the trace of a fault.
      minify: { compress: false, mangle: false },
    },
  })
}
