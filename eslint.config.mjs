import js from '@eslint/js'
import vue from 'eslint-plugin-vue'
import globals from 'globals'
import typescript from 'typescript-eslint'

// Data flows file -> table -> design -> fit -> result -> screen or export. Each folder of src-main may import only
// `shared` and the folders listed for it.
const layers = {
  numerics: [],
  data: ['numerics'],
  import: ['numerics', 'data'],
  models: ['numerics', 'data'],
  results: ['numerics', 'data', 'models'],
  study: ['numerics', 'data', 'import', 'models', 'results'],
  methods: ['numerics', 'data', 'import', 'models', 'results', 'study'],
  engine: ['numerics', 'data', 'import', 'models', 'results', 'study', 'methods'],
  export: ['data'],
  project: ['data', 'import'],
  jobs: ['data', 'import', 'models', 'methods', 'engine', 'export', 'project'],
  cli: ['data', 'import', 'models', 'methods', 'engine', 'export', 'project', 'jobs'],
  app: ['jobs', 'project'],
}
const tests = ['**/*.test.ts', 'e2e/**', 'src-main/testing/**']
const electron = { group: ['electron'], message: 'Only src-main/app imports Electron.' }
const interfaceLibraries = { group: ['vue', 'pinia'], message: 'Only the renderer imports Vue.' }
const mainProcess = { regex: '^node:|^@main/|src-main/', message: 'This code also runs in the page.' }
const parentFolder = {
  regex: '^\\.\\./(?!.*\\.(json|svg)$)',
  message: 'Use @shared, @main or @renderer for a file in another folder.',
}
const anotherMethod = {
  regex: '^@main/methods/',
  message: 'A method never imports another. Move what they share to models, results or study.',
}

const restrict = (files, ...patterns) => ({
  files,
  ignores: tests,
  rules: { 'no-restricted-imports': ['error', { patterns: [parentFolder, ...patterns] }] },
})

function layerRule([layer, allowed]) {
  const barred = [...Object.keys(layers), 'testing'].filter((other) => other !== layer && !allowed.includes(other))
  const upstream = {
    regex: `^@main/(${barred.join('|')})/`,
    message: `src-main/${layer} may import only: ${['shared', ...allowed].join(', ')}.`,
  }
  const further = { app: [], methods: [electron, anotherMethod] }[layer] ?? [electron]
  return restrict([`src-main/${layer}/**`], upstream, interfaceLibraries, ...further)
}

export default typescript.config(
  { ignores: ['dist', 'release', 'test-results'] },
  js.configs.recommended,
  typescript.configs.strict,
  vue.configs['flat/essential'],
  {
    languageOptions: { globals: { ...globals.node, ...globals.browser } },
    rules: {
      eqeqeq: 'error',
      'no-eval': 'error',
      'no-implied-eval': 'error',
      'no-new-func': 'error',
      'vue/no-v-html': 'error',
      '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true }],
    },
  },
  { files: ['**/*.cjs'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  { files: ['**/*.vue'], languageOptions: { parserOptions: { parser: typescript.parser } } },
  {
    files: ['**/*.ts', '**/*.vue'],
    ignores: tests,
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  restrict(['shared/**'], electron, interfaceLibraries, mainProcess),
  restrict(['src-renderer/**'], electron, mainProcess),
  Object.entries(layers).map(layerRule),
)
