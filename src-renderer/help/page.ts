import { lexer, type MarkedToken, type Token, type Tokens } from 'marked'
import type { MethodDeclaration } from '@shared/methods/declaration'
import { helpSections } from '@shared/methods/help'

/** Help is a tree of plain values, and never a string of markup. */
export type HelpNode = string | HelpElement
export interface HelpElement {
  tag: string
  children: HelpNode[]
  /** For a link or a picture: its place under `docs`, with no `.md`. */
  target?: string
}

export interface Section {
  /** Empty for what stands before the first heading. */
  title: string
  nodes: HelpNode[]
}

export interface HelpPage {
  id: string
  title: string
  keywords: readonly string[]
  sections: Section[]
}

const element = (tag: string, ...children: HelpNode[]): HelpElement => ({ tag, children })

export const textOf = (node: HelpNode): string =>
  typeof node === 'string' ? node : node.tag === 'img' ? '' : node.children.map(textOf).join(' ')

/** What a link opens, if it leads to an example or to an example's workbook. */
export function exampleAt(target: string): { id: string } | { workbook: string } | undefined {
  const [, id, workbook] = /^assets\/examples\/(?:([\w-]+)\.json|data\/([\w-]+\.xlsx))$/.exec(target) ?? []
  return id ? { id } : workbook ? { workbook } : undefined
}

const linksIn = (node: HelpNode): string[] =>
  typeof node === 'string' ? [] : node.tag === 'a' ? [node.target ?? ''] : node.children.flatMap(linksIn)

/** The workbook that a walk-through starts from. */
export function workbookOf({ sections }: HelpPage): string | undefined {
  const examples = sections.flatMap(({ nodes }) => nodes.flatMap(linksIn)).flatMap((link) => exampleAt(link) ?? [])
  return examples.find((example) => 'workbook' in example)?.workbook
}

/** As a heading is named in a link. */
export const anchorOf = (title: string): string =>
  title
    .toLowerCase()
    .replace(/[^\w -]/g, '')
    .replaceAll(' ', '-')

function nodesOf(tokens: readonly Token[], pageId: string): HelpNode[] {
  const within = (tag: string, { tokens: inner }: { tokens: Token[] }): HelpElement =>
    element(tag, ...nodesOf(inner, pageId))
  const row = (tag: string, cells: Tokens.TableCell[]): HelpElement =>
    element('tr', ...cells.map((cell) => within(cell.text === '' ? 'td' : tag, cell)))
  const placeOf = (href: string): string => {
    const { pathname, hash } = new URL(href, `manual://docs/${pageId}`)
    return pathname.slice(1).replace(/\.md$/, '') + hash
  }
  return (tokens as MarkedToken[]).flatMap((token): HelpNode | HelpNode[] => {
    switch (token.type) {
      case 'paragraph':
        return within('p', token)
      case 'strong':
      case 'em':
      case 'blockquote':
        return within(token.type, token)
      case 'list':
        return element(token.ordered ? 'ol' : 'ul', ...token.items.map((item) => within('li', item)))
      case 'table':
        return element(
          'table',
          element('thead', row('th', token.header)),
          element('tbody', ...token.rows.map((cells) => row('td', cells))),
        )
      case 'link':
        return { ...within('a', token), target: placeOf(token.href) }
      case 'image':
        return { tag: 'img', children: [token.text], target: placeOf(token.href) }
      case 'code':
        return element('pre', token.text)
      case 'codespan':
        return element('code', token.text)
      case 'text':
        return token.tokens ? nodesOf(token.tokens, pageId) : token.text
      default:
        return 'text' in token ? token.text : []
    }
  })
}

export function pageOfMarkdown(id: string, markdown: string): HelpPage {
  const page: HelpPage = { id, title: id, keywords: [], sections: [{ title: '', nodes: [] }] }
  for (const token of lexer(markdown) as MarkedToken[])
    if (token.type !== 'heading') page.sections.at(-1)?.nodes.push(...nodesOf([token], id))
    else if (token.depth === 1) page.title = token.text
    else page.sections.push({ title: token.text, nodes: [] })
  return { ...page, sections: page.sections.filter(({ title }) => title !== 'For developers') }
}

export function pageOfMethod(method: MethodDeclaration): HelpPage {
  const list = (items: HelpNode[][]): HelpNode[] => [element('ul', ...items.map((item) => element('li', ...item)))]
  const fields = [method.roles, method.files ?? {}, method.options].flatMap((each) => Object.values(each))
  return {
    id: `methods/${method.id}`,
    title: method.name,
    keywords: method.keywords,
    sections: [
      { title: '', nodes: [element('p', method.summary)] },
      ...helpSections(method).map(({ title, items }) => ({ title, nodes: list(items.map((item) => [item])) })),
      { title: 'The form', nodes: list(fields.map(({ label, help }) => [element('strong', `${label}.`), ` ${help}`])) },
    ],
  }
}
