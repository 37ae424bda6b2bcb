import { areYears, formatNumber } from '@shared/format'
import type { CurveSeries, Series, XyPlot } from '@shared/plot'
import {
  type Chart,
  inksOf,
  legendOf,
  lineHeight,
  lineShape,
  type Look,
  type Shape,
  textShape,
  textWidth,
  wrapped,
} from './look'
import { type Area, axisOption, edited, gridOf, pixelX, pixelY, type Scale, scaleOf } from './scale'

interface Canvas {
  look: Look
  area: Area
  x: Scale
  y: Scale
}

const symbols = ['circle', 'triangle', 'rect', 'diamond']
const clamp = (value: number, { min, max }: Scale): number => Math.min(max, Math.max(min, value))
const pixelOf = ({ area, x, y }: Canvas, [xValue, yValue]: number[]): number[] => [
  pixelX(area, x, clamp(x.place(xValue), x)),
  pixelY(area, y, clamp(y.place(yValue), y)),
]

/** A step function as the corners that a line must pass. */
function cornersOf({ kind, x }: CurveSeries, y: readonly number[]): number[][] {
  return x.flatMap((at, k) =>
    kind === 'steps' && k > 0
      ? [
          [at, y[k - 1]],
          [at, y[k]],
        ]
      : [[at, y[k]]],
  )
}

/** Bands, bars and rugs are drawn as plain shapes, under ECharts' own series. */
function shapesOf(canvas: Canvas, series: Series, color: string): Shape[] {
  const { area } = canvas
  if (series.kind === 'rug') {
    const base = area.top + (series.isAtTop ? 6 : area.height)
    return series.x
      .map((value) => pixelOf(canvas, [value, 1])[0])
      .map((x) => lineShape([x, base], [x, base - 6], { stroke: color, opacity: 0.6 }))
  }
  if (series.kind === 'histogram')
    return series.heights.map((height, k) => {
      const [[left, top], [right, base]] = [
        pixelOf(canvas, [series.edges[k], height]),
        pixelOf(canvas, [series.edges[k + 1], 0]),
      ]
      return {
        type: 'rect',
        silent: true,
        shape: { x: left, y: top, width: Math.max(0.5, right - left - 0.7), height: base - top },
        style: { fill: color, opacity: 0.55 },
      }
    })
  if (series.kind === 'points' || !series.lower || !series.upper) return []
  const outline = [...cornersOf(series, series.upper), ...cornersOf(series, series.lower).reverse()]
  const points = outline.map((corner) => pixelOf(canvas, corner)).filter((pixel) => pixel.every(Number.isFinite))
  return [{ type: 'polygon', silent: true, shape: { points }, style: { fill: color, opacity: 0.15 } }]
}

function seriesOption({ look, x, y }: Canvas, series: Series, colorKey: number | 'muted'): Shape {
  const inks = inksOf(look)
  const base = { name: series.name, itemStyle: { color: inks.series(colorKey) }, emphasis: { disabled: true }, z: 3 }
  const placed = ([xValue, yValue]: number[]): (number | null)[] =>
    [x.place(xValue), y.place(yValue)].map((value) => (Number.isFinite(value) ? value : null))
  if (series.kind === 'rug' || series.kind === 'histogram')
    return { ...base, type: 'scatter', symbol: 'rect', data: [] }
  if (series.kind !== 'points') {
    const lineStyle = {
      width: series.thin ? 0.7 : 1.8,
      opacity: series.thin ? 0.8 : 1,
      type: series.dashed ? [5, 4] : inks.dash(colorKey),
    }
    return {
      ...base,
      type: 'line',
      data: cornersOf(series, series.y).map(placed),
      symbol: 'none',
      silent: true,
      lineStyle,
    }
  }
  const { size, labels, symbol } = series
  const largest = size?.reduce((most, each) => (Number.isFinite(each) ? Math.max(most, each) : most), 0) || 1
  const data = series.x.map((at, k) => ({
    value: placed([at, series.y[k]]),
    name: labels?.[k],
    ...(size && { symbolSize: 4 + 16 * Math.sqrt(Math.min(1, size[k] / largest || 0)) }),
  }))
  const shape =
    look.style.palette === 'grayscale' && colorKey !== 'muted' ? symbols[colorKey % symbols.length] : 'circle'
  const mark =
    symbol === 'tick'
      ? { symbol: 'rect', symbolSize: [1.2, 8] }
      : { symbol: shape, symbolSize: data.length > 500 ? 3.5 : 6 }
  return {
    ...base,
    type: 'scatter',
    data,
    ...mark,
    progressive: 0,
    silent: !labels,
    itemStyle: { ...base.itemStyle, opacity: symbol === 'tick' ? 1 : 0.65 },
  }
}

/** A rule's label stands at the top, so bars must end below it. */
const roomForLabels = (heights: number[]): number => 1.1 * heights.reduce((most, each) => Math.max(most, each), 0)

function ruleShapes(canvas: Canvas, { axis, value, label }: NonNullable<XyPlot['rules']>[number]): Shape[] {
  const { look, area } = canvas
  const scale = canvas[axis]
  if (clamp(scale.place(value), scale) !== scale.place(value)) return []
  const [x, y] = pixelOf(canvas, [value, value])
  const [right, bottom] = [area.left + area.width, area.top + area.height]
  const line = lineShape(axis === 'x' ? [x, area.top] : [area.left, y], axis === 'x' ? [x, bottom] : [right, y], {
    stroke: inksOf(look).muted,
    lineDash: [4, 3],
  })
  if (!label) return [line]
  if (axis === 'y') return [line, textShape(look, label, area.left + area.width / 2, y - 9, { align: 'center' })]
  const isLeft = x + textWidth(label) + 6 > right
  return [line, textShape(look, label, x + (isLeft ? -4 : 4), area.top + 8, { align: isLeft ? 'right' : 'left' })]
}

export function xyChart(plot: XyPlot, look: Look): Chart {
  const inks = inksOf(look)
  const { series, rules = [], atRisk } = plot
  const [xAxis, yAxis] = [edited(plot.x, look, 'x'), edited(plot.y, look, 'y')]
  const { legend, height: legendHeight } = legendOf(look, [...new Set(series.flatMap(({ name }) => name ?? []))])
  const ruled = (axis: string): number[] => rules.filter((rule) => rule.axis === axis).map(({ value }) => value)
  const yValues = series.flatMap((each) =>
    each.kind === 'rug'
      ? []
      : each.kind === 'histogram'
        ? each.heights
        : each.kind === 'points'
          ? each.y
          : each.y.concat(each.lower ?? [], each.upper ?? []),
  )
  const height = Math.round(Math.min(300, Math.max(180, 0.46 * look.width)))
  const hasBars = series.some(({ kind }) => kind === 'histogram')
  const y = scaleOf(
    look,
    { ...yAxis, min: yAxis.min ?? (hasBars ? 0 : undefined) },
    yValues.concat(ruled('y'), hasBars && rules.some(({ label }) => label) ? roomForLabels(yValues) : []),
    Math.floor(height / 36),
  )
  const yName = wrapped(yAxis.label, height + 20)
  const tickWidth = Math.max(0, ...y.ticks.map(({ label }) => textWidth(label))) + 14
  const riskWidth = Math.min(
    0.3 * look.width,
    Math.max(0, ...(atRisk?.rows.map(({ name }) => textWidth(name) + 24) ?? [])),
  )
  const left = Math.max(tickWidth + yName.length * lineHeight + 4, riskWidth)
  const xValues = series.flatMap((each) => (each.kind === 'histogram' ? each.edges : each.x)).concat(ruled('x'))
  const plainX = scaleOf(look, xAxis, xValues, Math.floor((look.width - left - 20) / 64), 0.02)
  const right = Math.max(20, textWidth(plainX.ticks.at(-1)?.label ?? '') / 2 + 2)
  const area = { left, top: legendHeight + 10, width: look.width - left - right, height }
  const riskTicks = atRisk?.x.map((value) => ({
    value,
    label:
      xAxis.ticks?.find((tick) => tick.value === value)?.label ??
      formatNumber(
        value,
        areYears(atRisk.x[0], atRisk.x[atRisk.x.length - 1]) ? 'year' : 'number',
        look.style,
        String(value).split('.')[1]?.length,
      ),
  }))
  const x = riskTicks ? scaleOf(look, { ...xAxis, ticks: riskTicks }, xValues, 0, 0.02) : plainX
  const canvas = { look, area, x, y }
  const colorOf = (each: Series, k: number): number | 'muted' => each.color ?? k
  const shapes = [
    ...series.flatMap((each, k) => shapesOf(canvas, each, inks.series(colorOf(each, k)))),
    ...rules.flatMap((rule) => ruleShapes(canvas, rule)),
  ]

  const xName = wrapped(xAxis.label, area.width)
  let bottom = area.top + height + 32 + xName.length * lineHeight
  if (atRisk) shapes.push(textShape(look, 'Number at risk', 0, bottom, { fontWeight: 600 }))
  atRisk?.rows.forEach(({ name, counts }, row) => {
    const lines = wrapped(name, left - 22)
    bottom += lines.length * lineHeight + 2
    const middle = bottom - ((lines.length - 1) * lineHeight) / 2
    shapes.push(textShape(look, lines.join('\n'), 0, middle, { fill: inks.series(row) }))
    atRisk.x.forEach((at, k) => {
      if (clamp(x.place(at), x) === x.place(at))
        shapes.push(textShape(look, String(counts[k]), pixelOf(canvas, [at, 1])[0], middle, { align: 'center' }))
    })
  })
  // Drawn as SVG text, never as HTML; braces would start one of ECharts' own style marks.
  const tooltip = {
    renderMode: 'richText',
    confine: true,
    formatter: ({ name }: { name: string }): string => name.replaceAll('{', '(').replaceAll('}', ')'),
  }
  return {
    height: bottom + (atRisk ? 12 : 0),
    option: {
      legend,
      tooltip,
      graphic: shapes.map((shape) => ({ ...shape, z: 2 })),
      grid: gridOf(area),
      xAxis: axisOption(look, x, xName.join('\n'), 28, false),
      yAxis: axisOption(look, y, yName.join('\n'), tickWidth, true),
      series: series.map((each, k) => seriesOption(canvas, each, colorOf(each, k))),
    },
  }
}
