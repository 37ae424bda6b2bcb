import fs from 'node:fs'
import path from 'node:path'
import ts from 'typescript'
import { methods } from '@shared/methods/catalog'
import { readCases } from './reference-case'

const root = path.join(__dirname, '..')

/** The warning codes that a test file or a reference case expects, and the options that it sets. */
interface Evidence {
  methods: string[]
  codes: Set<string>
  options: Set<string>
}

const sourceFiles = fs
  .readdirSync(path.join(root, 'src-main'), { recursive: true, encoding: 'utf8' })
  .map((file) => `src-main/${file.replaceAll(path.sep, '/')}`)
  .filter((file) => file.endsWith('.ts') && !file.startsWith('src-main/testing/'))
const isTest = (file: string): boolean => file.endsWith('.test.ts')
const read = (file: string): string => fs.readFileSync(path.join(root, file), 'utf8')
const parse = (file: string): ts.Node => ts.createSourceFile(file, read(file), ts.ScriptTarget.Latest, true)
const methodOwning = (file: string): string | undefined => /^src-main\/methods\/[^/]+\/([^/]+)\//.exec(file)?.[1]

function descendants(node: ts.Node, isSkipped: (node: ts.Node) => boolean = () => false): ts.Node[] {
  const found: ts.Node[] = []
  const visit = (each: ts.Node): void => {
    if (isSkipped(each)) return
    found.push(each)
    ts.forEachChild(each, visit)
  }
  visit(node)
  return found
}

function keyOf(node: ts.Node): string[] {
  const isEntry = ts.isPropertyAssignment(node) || ts.isShorthandPropertyAssignment(node)
  return isEntry && (ts.isIdentifier(node.name) || ts.isStringLiteral(node.name)) ? [node.name.text] : []
}

function textsOf(node: ts.Node | undefined): string[] {
  if (node && ts.isConditionalExpression(node)) return [node.whenTrue, node.whenFalse].flatMap(textsOf)
  return node && ts.isStringLiteralLike(node) ? [node.text] : []
}

/** `warn('code', …)`, `{ code: 'code', message }`, `{ warning: 'code' }`, the type `code: 'a' | 'b'`, and the keys of a table of messages such as `noteWarnings`. */
function codesGivenAt(node: ts.Node): string[] {
  if (ts.isCallExpression(node) && /(^|\.)warn$/.test(node.expression.getText())) return textsOf(node.arguments[0])
  if (ts.isPropertySignature(node) && node.name.getText() === 'code' && node.type && ts.isUnionTypeNode(node.type))
    return node.type.types.flatMap((each) => (ts.isLiteralTypeNode(each) ? textsOf(each.literal) : []))
  if (ts.isPropertyAssignment(node) && keyOf(node)[0] === 'warning') return textsOf(node.initializer)
  if (ts.isPropertyAssignment(node) && keyOf(node)[0] === 'code')
    return node.parent.properties.flatMap(keyOf).includes('message') ? textsOf(node.initializer) : []
  if (
    !ts.isVariableDeclaration(node) ||
    !/Warnings|boundMessages/.test(`${node.name.getText()} ${node.type?.getText()}`)
  )
    return []
  const table = node.initializer && ts.isAsExpression(node.initializer) ? node.initializer.expression : node.initializer
  return table && ts.isObjectLiteralExpression(table) ? table.properties.flatMap(keyOf) : []
}

function evidenceOfTest(file: string): Evidence {
  const isDenial = (node: ts.Node): boolean =>
    ts.isCallExpression(node) && /\.not\.\w+$/.test(node.expression.getText())
  const source = parse(file)
  const texts = descendants(source, isDenial).flatMap(textsOf)
  const owner = methodOwning(file)
  return {
    methods: owner ? [owner] : methods.map(({ id }) => id).filter((id) => texts.includes(id)),
    codes: new Set(texts),
    options: new Set(descendants(source).flatMap(keyOf)),
  }
}

function allEvidence(): Evidence[] {
  const cases = readCases(path.join(__dirname, 'cases')).map(({ analysis, expect = [] }) => ({
    methods: [analysis.method],
    codes: new Set(expect.flatMap(({ warning }) => warning ?? [])),
    options: new Set(Object.keys(analysis.options ?? {})),
  }))
  return [...cases, ...sourceFiles.filter(isTest).map(evidenceOfTest)]
}

export interface Use {
  name: string
  /** The file that gives a warning, or the method that declares an option. */
  where: string
  isExercised: boolean
}

/** A warning given in a method's folder needs evidence about that method. For one in shared code, any will do. */
export function warningsAndOptions(): { warnings: Use[]; options: Use[] } {
  const evidence = allEvidence()
  const about = (method: string | undefined): Evidence[] =>
    evidence.filter((each) => method === undefined || each.methods.includes(method))
  const warnings = sourceFiles
    .filter((file) => !isTest(file) && /warn/i.test(read(file)))
    .flatMap((file) =>
      Array.from(new Set(descendants(parse(file)).flatMap(codesGivenAt)), (name) => ({
        name,
        where: file,
        isExercised: about(methodOwning(file)).some(({ codes }) => codes.has(name)),
      })),
    )
  const options = methods.flatMap(({ id, options }) =>
    Object.keys(options).map((name) => ({
      name,
      where: id,
      // level.test.ts tries the level of every method.
      isExercised: name === 'level' || about(id).some((each) => each.options.has(name)),
    })),
  )
  return { warnings, options }
}
