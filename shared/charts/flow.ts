import type { FlowPlot } from '@shared/plot'
import { type Chart, inksOf, lineHeight, lineShape, type Look, type Shape, textShape, wrapped } from './look'

const padding = 8
const gap = 14
const arrowLength = 7
const mostWidth = 620

/** The main boxes stand in a column on the left; what joins or leaves stands to the right of the line between them. */
export function flowChart({ boxes }: FlowPlot, look: Look): Chart {
  const { text: ink } = inksOf(look)
  const width = Math.min(mostWidth, look.width - 4)
  const left = (look.width - width) / 2
  const mainWidth = 0.4 * width
  const spine = left + mainWidth / 2
  const sideLeft = left + mainWidth + gap
  const shapes: Shape[] = []

  const arrow = (from: number[], [x, y]: number[]): void => {
    const [dx, dy] = [arrowLength * Math.sign(x - from[0]), arrowLength * Math.sign(y - from[1])]
    const points = [
      [x, y],
      [x - dx - dy / 2, y - dy - dx / 2],
      [x - dx + dy / 2, y - dy + dx / 2],
    ]
    shapes.push(lineShape(from, [x - dx, y - dy], { stroke: ink, lineWidth: 1 }), {
      type: 'polygon',
      silent: true,
      shape: { points },
      style: { fill: ink },
    })
  }

  let top = 2
  let lastBottom: number | undefined
  for (const [k, { place, title, size, items = [] }] of boxes.entries()) {
    const isMain = place === 'main'
    const [x, boxWidth] = isMain ? [left, mainWidth] : [sideLeft, left + width - sideLeft]
    const room = boxWidth - 2 * padding
    const linesOf = (text: string, isBold: boolean): { text: string; isBold: boolean; indent: number }[] =>
      wrapped(text, room).map((line) => ({ text: line, isBold, indent: 0 }))
    const lines = isMain
      ? [...linesOf(title, true), ...linesOf(size, false)]
      : [
          ...linesOf(`${title}: ${size}`, true),
          ...items.flatMap(({ label, size: own }) =>
            wrapped(`${label}: ${own.replaceAll(/(?<=\d) /g, '\u00a0')}`, room - gap).map((text, j) => ({
              text: j === 0 ? `• ${text}` : text,
              isBold: false,
              indent: j === 0 ? 0 : 8,
            })),
          ),
        ]
    const height = lines.length * lineHeight + 2 * padding
    if (isMain && boxes[k - 1]?.place === 'main') top += gap
    shapes.push(
      {
        type: 'rect',
        silent: true,
        shape: { x, y: top, width: boxWidth, height },
        style: { fill: 'none', stroke: ink, lineWidth: 1 },
      },
      ...lines.map(({ text, isBold, indent }, j) =>
        textShape(look, text, isMain ? spine : x + padding + indent, top + padding + (j + 0.5) * lineHeight, {
          align: isMain ? 'center' : 'left',
          ...(isBold && { fontWeight: 'bold' }),
        }),
      ),
    )
    const middle = top + height / 2
    if (place === 'out') arrow([spine, middle], [x, middle])
    else if (place === 'in') arrow([x, middle], [spine, middle])
    else {
      if (lastBottom !== undefined) arrow([spine, lastBottom], [spine, top])
      lastBottom = top + height
    }
    top += height + gap
  }
  return { option: { graphic: shapes }, height: top - gap + 2 }
}
