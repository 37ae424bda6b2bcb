import type { EChartsCoreOption } from 'echarts/core'
import type { HouseStyle, PlotEdit } from '@shared/house-style'

export interface Look {
  theme: 'light' | 'dark'
  style: HouseStyle
  /** In pixels. */
  width: number
  edit?: PlotEdit
  fontFamily?: string
}

export interface Chart {
  option: EChartsCoreOption
  height: number
}

export const fontSize = 12
export const lineHeight = 15

/** Okabe and Ito's (2008) colours, which stay apart under the common kinds of colour blindness. */
const colorBlindSafe = {
  light: ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9', '#333333', '#8a7b00'],
  dark: ['#56b4e9', '#f0894a', '#2fc79b', '#e08fbd', '#e6b800', '#9aa7ff', '#dddddd', '#f0e442'],
}
const grays = {
  light: ['#000000', '#666666', '#999999', '#3a3a3a'],
  dark: ['#ffffff', '#aaaaaa', '#808080', '#d0d0d0'],
}

export interface Inks {
  text: string
  muted: string
  grid: string
  series: (color: number | 'muted') => string
  /** Where colour cannot tell series apart, the dash must. */
  dash: (color: number | 'muted') => number[] | 'solid'
}

export function inksOf({ theme, style }: Look): Inks {
  const isGray = style.palette === 'grayscale'
  const colors = (isGray ? grays : colorBlindSafe)[theme]
  const dashes: ReturnType<Inks['dash']>[] = ['solid', [7, 3], [2, 2], [8, 3, 2, 3], [12, 4]]
  const base =
    theme === 'light'
      ? { text: '#1c2530', muted: '#7b8591', grid: '#e6e9ed' }
      : { text: '#e3e8ee', muted: '#8b96a3', grid: '#2c343e' }
  return {
    ...base,
    series: (color) => (color === 'muted' ? base.muted : colors[color % colors.length]),
    dash: (color) =>
      color === 'muted' ? 'solid' : dashes[(isGray ? color : Math.floor(color / colors.length)) % dashes.length],
  }
}

/** A generous estimate, since the same layout must hold where no font can be measured. */
export function textWidth(text: string): number {
  let ems = 0
  for (const character of text)
    ems +=
      character > '\u2e7f'
        ? 1
        : /[MWmw@%]/.test(character)
          ? 0.88
          : /[A-Z]/.test(character)
            ? 0.68
            : /[ iljt.,:;()f]/.test(character)
              ? 0.33
              : 0.6
  return ems * fontSize
}

/** Lines no wider than `width`, broken at spaces where there are any. */
export function wrapped(text: string, width: number): string[] {
  const lines = ['']
  for (const word of text.split(' ')) {
    const last = lines.length - 1
    if (textWidth(`${lines[last]} ${word}`.trim()) <= width) lines[last] = `${lines[last]} ${word}`.trim()
    else {
      if (lines[last] !== '') lines.push('')
      for (const character of word) {
        if (textWidth(lines[lines.length - 1] + character) > width) lines.push('')
        lines[lines.length - 1] += character
      }
    }
  }
  return lines
}

/** One of ECharts' graphic elements. */
export type Shape = Record<string, unknown>

export function textShape(look: Look, text: string, x: number, y: number, style: Record<string, unknown> = {}): Shape {
  const { fontFamily } = look
  return {
    type: 'text',
    x,
    y,
    silent: true,
    style: { text, fill: inksOf(look).text, fontSize, fontFamily, lineHeight, verticalAlign: 'middle', ...style },
  }
}

export function lineShape([x1, y1]: number[], [x2, y2]: number[], style: Record<string, unknown>): Shape {
  return { type: 'line', silent: true, shape: { x1, y1, x2, y2 }, style }
}

/** The legend's options, and the height that its rows take. */
export function legendOf(look: Look, names: readonly string[]): { legend: Shape; height: number } {
  let [rows, used] = [1, 0]
  for (const name of names) {
    const width = textWidth(name) + 46
    if (used > 0 && used + width > look.width - 16) [rows, used] = [rows + 1, 0]
    used += width
  }
  const textStyle = { color: inksOf(look).text, fontSize, fontFamily: look.fontFamily }
  const legend = {
    show: names.length > 1,
    data: names,
    top: 0,
    left: 'center',
    itemHeight: 9,
    itemWidth: 22,
    itemGap: 12,
    selectedMode: false,
    textStyle,
  }
  return { legend, height: names.length > 1 ? 8 + 25 * rows : 0 }
}
