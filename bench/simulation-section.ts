import { escaped, linkFrom } from './pages'
import { isOfThisVersion } from './stamp'
import type { Simulation } from './study'

type Named = Pick<Simulation, 'name' | 'remark'>

/** Each design's figures begin with its name in bold. */
const blocksOf = (section: string): string[] =>
  section
    .split(/^(?=\*\*)/m)
    .filter((block) => block.startsWith('**'))
    .map((block) => block.trim())

const blockOf = (blocks: string[], { name }: Named): string | undefined =>
  blocks.find((block) => block.startsWith(`**${escaped(name)}.**`))

/** The remark follows the last table, and can be reworded without measuring again. */
function withRemark(block: string, { remark }: Named): string {
  const [heading, ...rest] = block.split('\n\n')
  const tables = rest.filter((paragraph) => paragraph.startsWith('|'))
  return [heading, ...tables, ...(remark ? [escaped(remark)] : [])].join('\n\n')
}

export const isCurrent = (section: string, design: Named): boolean =>
  isOfThisVersion(blockOf(blocksOf(section), design) ?? '')

/** The section with the designs just measured. A renamed design's figures stay until every design has its own. */
export function simulationSection(method: string, designs: Named[], former: string, measured: string[]): string {
  const written = blocksOf(former)
  const blocks = designs.flatMap((design) => {
    const block = blockOf([...measured, ...written], design)
    return block ? withRemark(block, design) : []
  })
  const unclaimed = written.filter((block) => !designs.some((design) => blockOf([block], design)))
  return [
    `From \`npm run simulate -- ${method}\`. [Simulations](${linkFrom(method, 'simulations.md')}) explains the columns.`,
    ...blocks,
    ...(blocks.length < designs.length ? unclaimed : []),
  ].join('\n\n')
}
