import { type FunctionalComponent, h, type VNodeChild } from 'vue'
import { matches, wordsOf } from '@renderer/common/search'
import { pages, pictureAt } from './manual'
import { exampleAt, type HelpNode } from './page'

interface Props {
  nodes: HelpNode[]
  /** The words of a search, to mark. */
  wanted: string[]
}

export const HelpText: FunctionalComponent<Props, { follow: [target: string] }> = ({ nodes, wanted }, { emit }) => {
  const isWanted = (word: string): boolean => wordsOf(word).some((own) => wanted.some((each) => matches(own, each)))

  function draw(node: HelpNode): VNodeChild {
    if (typeof node === 'string')
      return wanted.length === 0
        ? node
        : node.split(/([\p{L}\p{N}]+)/u).map((part) => (isWanted(part) ? h('mark', part) : part))
    const { tag, children, target = '' } = node
    if (tag === 'img') return h('img', { src: pictureAt(target), alt: children[0] })
    if (tag !== 'a') return h(tag, children.map(draw))
    if (!exampleAt(target) && !pages.some(({ id }) => id === target.split('#')[0])) return children.map(draw)
    const onClick = (event: Event): void => (event.preventDefault(), emit('follow', target))
    return h('a', { href: '#', onClick }, children.map(draw))
  }

  return nodes.map(draw)
}
HelpText.props = ['nodes', 'wanted']
HelpText.emits = ['follow']
