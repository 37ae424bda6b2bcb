import path from 'node:path'
import { alias, root } from './paths.mjs'

const exportByGetter =
  /Object\.defineProperty\(exports,"([\w$]+)",\{enumerable:true,get:function\(\)\{return ([\w$]+)\}\}\)/g

/**
 * Rolldown exports from a chunk through getters, in case a binding changes. V8 then looks each one up and calls it on
 * every use, which slows any loop that reads a constant or calls a function of another chunk. Constants and functions
 * can be exported as plain values.
 */
const plainExports = {
  name: 'plain-exports',
  generateBundle(_, files) {
    for (const chunk of Object.values(files).filter(({ type }) => type === 'chunk'))
      chunk.code = chunk.code.replace(exportByGetter, (getter, name, binding) =>
        isConstant(chunk.code, binding) ? `exports.${name}=${binding}` : getter,
      )
  },
}

function isConstant(code, binding) {
  const isVariable = new RegExp(`\\b(?:let|var) ${binding.replaceAll('$', '\\$')}[=;,]`).test(code)
  const isFunction = code.includes(`function ${binding}(`) && !code.includes(`${binding}=function`)
  return !isVariable && (isFunction || code.includes(`const ${binding}=`))
}

/** Bundles TypeScript entry points, given by their output names, into a folder under dist/. */
export async function bundle(input, folder, plugins = []) {
  const { build } = await import('rolldown')
  await build({
    input,
    plugins: [...plugins, plainExports],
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
