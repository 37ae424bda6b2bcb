import { areYears, formatNumber } from '@shared/format'
import type { Axis } from '@shared/plot'
import { dateTicks } from './date-ticks'
import { fontSize, inksOf, type Look, type Shape } from './look'

/** An axis worked out in full. A logarithmic one is drawn as a linear axis of logarithms, which allows ticks at 2 and 5. */
export interface Scale {
  /** From a value to its position; NaN if it has none. */
  place: (value: number) => number
  min: number
  max: number
  ticks: { position: number; label: string }[]
}

function linearTicks(low: number, high: number, most: number): number[] {
  const rough = (high - low) / most
  const step =
    [1, 2, 5, 10].map((factor) => factor * 10 ** Math.floor(Math.log10(rough))).find((each) => each >= rough) ?? rough
  const first = Math.ceil(low / step - 1e-9)
  return Array.from({ length: Math.floor(high / step + 1e-9) - first + 1 }, (_, k) =>
    Number(((first + k) * step).toPrecision(12)),
  )
}

function logTicks(low: number, high: number, most: number): number[] {
  const decades = Array.from({ length: Math.ceil(high) - Math.floor(low) + 1 }, (_, k) => Math.floor(low) + k)
  for (const factors of [[1, 1.5, 2, 3, 5, 7], [1, 2, 5], [1, 3], [1]]) {
    const ticks = decades
      .flatMap((power) => factors.map((factor) => Number(`${factor}e${power}`)))
      .filter((tick) => Math.log10(tick) >= low && Math.log10(tick) <= high)
    if (ticks.length < 3 && factors.length === 6) return linearTicks(10 ** low, 10 ** high, most - 1)
    if (ticks.length <= most) return ticks
  }
  return linearTicks(low, high, most).map((power) => Number(`1e${power}`))
}

export function scaleOf(
  look: Look,
  axis: Axis,
  values: Iterable<number>,
  mostTicks: number,
  padding: number = 0.04,
): Scale {
  const place = (value: number): number => (axis.log ? Math.log10(value) : value)
  let [low, high] = [Infinity, -Infinity]
  for (const value of values)
    if (Number.isFinite(place(value))) [low, high] = [Math.min(low, place(value)), Math.max(high, place(value))]
  if (!(low <= high)) [low, high] = [0, 1]
  const margin = high - low > 1e-10 * Math.abs(high) ? (high - low) * padding : Math.abs(low) / 10 || 0.5
  const given = (limit: number | undefined, fallback: number): number =>
    Number.isFinite(place(limit ?? NaN)) ? place(limit ?? NaN) : fallback
  const min = given(axis.min, low - margin)
  const wantedMax = given(axis.max, high + margin)
  const max = wantedMax > min ? wantedMax : min + 1
  const tickValues = (axis.log ? logTicks : linearTicks)(min, max, Math.max(3, mostTicks))
  const format = areYears(tickValues[0], tickValues[tickValues.length - 1]) ? 'year' : 'number'
  const labelOf = (value: number): string => {
    const isPlain = value === 0 || (Math.abs(value) >= 1e-4 && Math.abs(value) < 1e7)
    if (isPlain) return formatNumber(value, format, look.style, String(value).split('.')[1]?.length ?? 0)
    return formatNumber(value, 'ratio', look.style)
      .replace(/[.,·]0+ ×/, ' ×')
      .replace(/^1 × /, '')
  }
  const ticks =
    axis.ticks ??
    (axis.isDate && dateTicks(min, max, Math.max(3, mostTicks))) ??
    tickValues.map((value) => ({ value, label: labelOf(value) }))
  return {
    place,
    min,
    max,
    ticks: ticks
      .map(({ value, label }) => ({ position: place(value), label }))
      .filter(({ position }) => position >= min && position <= max),
  }
}

/** The axis with the user's own label and limits. */
export function edited(axis: Axis, { edit = {} }: Look, which: 'x' | 'y'): Axis {
  return {
    ...axis,
    label: edit[`${which}Label`] ?? axis.label,
    min: edit[`${which}Min`] ?? axis.min,
    max: edit[`${which}Max`] ?? axis.max,
  }
}

export function axisOption(
  look: Look,
  { min, max, ticks }: Scale,
  name: string,
  nameGap: number,
  hasGrid: boolean,
): Shape {
  const { text, muted, grid } = inksOf(look)
  const font = { color: text, fontSize, fontFamily: look.fontFamily }
  const customValues = ticks.map(({ position }) => position)
  const formatter = (value: number): string => ticks.find(({ position }) => position === value)?.label ?? ''
  return {
    type: 'value',
    min,
    max,
    name,
    nameGap,
    nameLocation: 'middle',
    nameMoveOverlap: false,
    nameTextStyle: font,
    axisLine: { show: true, onZero: false, lineStyle: { color: muted } },
    axisTick: { show: true, customValues },
    axisLabel: { ...font, customValues, formatter, hideOverlap: true },
    splitLine: { show: hasGrid, lineStyle: { color: grid } },
  }
}

/** The plotting area in pixels, so that shapes can be placed beside ECharts' own series. */
export interface Area {
  left: number
  top: number
  width: number
  height: number
}

export const pixelX = ({ left, width }: Area, { min, max }: Scale, position: number): number =>
  left + (width * (position - min)) / (max - min)
export const pixelY = ({ top, height }: Area, { min, max }: Scale, position: number): number =>
  top + (height * (max - position)) / (max - min)

export const gridOf = (area: Area): Shape => ({ ...area, outerBoundsMode: 'none' })
