import type { BarPlot } from '@shared/plot'
import { type Chart, fontSize, inksOf, legendOf, lineHeight, type Look, textWidth, wrapped } from './look'
import { axisOption, edited, gridOf, scaleOf } from './scale'

export function barChart(plot: BarPlot, look: Look): Chart {
  const inks = inksOf(look)
  const { categories, series, stacked } = plot
  const { legend, height: legendHeight } = legendOf(
    look,
    series.map(({ name }) => name),
  )
  const tops = stacked
    ? categories.map((_, k) => series.reduce((sum, { values }) => sum + values[k], 0))
    : series.flatMap(({ values }) => values)
  const axis = edited(plot.y, look, 'y')
  const y = scaleOf(look, { ...axis, log: false, min: axis.min ?? Math.min(0, ...tops) }, tops, 6)
  const yName = wrapped(axis.label, 240)
  const tickWidth = Math.max(0, ...y.ticks.map(({ label }) => textWidth(label))) + 14
  const left = tickWidth + yName.length * lineHeight + 4
  const area = { left, top: legendHeight + 10, width: look.width - left - 12, height: 220 }
  const labels = categories.map((category) => wrapped(category, Math.max(24, area.width / categories.length - 6)))
  const nameGap = 14 + lineHeight * Math.max(1, ...labels.map((lines) => lines.length))
  const font = { color: inks.text, fontSize, fontFamily: look.fontFamily }
  return {
    height: area.top + area.height + nameGap + 20,
    option: {
      legend,
      grid: gridOf(area),
      xAxis: {
        ...{
          type: 'category',
          data: labels.map((lines) => lines.join('\n')),
          axisLabel: { ...font, interval: categories.length > 20 ? 'auto' : 0 },
        },
        ...{
          name: look.edit?.xLabel ?? plot.categoryLabel,
          nameLocation: 'middle',
          nameGap,
          nameTextStyle: font,
          axisLine: { lineStyle: { color: inks.muted } },
        },
      },
      yAxis: axisOption(look, y, yName.join('\n'), tickWidth, true),
      series: series.map(({ name, values }, k) => ({
        type: 'bar',
        name,
        data: values,
        stack: stacked ? 'all' : undefined,
        barMaxWidth: 64,
        silent: true,
        itemStyle: { color: inks.series(k) },
      })),
    },
  }
}
