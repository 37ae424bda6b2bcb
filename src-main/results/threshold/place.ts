import { levelText } from '@shared/format'
import type { Axis, XyPlot } from '@shared/plot'

// How the estimated place of a threshold, or of a change in time, is shown.

export const edgeMark = '(end of range)'
export const edgeFootnote = 'A value at the end of the range is where the search stopped, and is not an estimate.'

export interface ProfileSpec {
  id: string
  title: string
  axis: Axis
  /** What was placed, in the plural: "Thresholds". */
  subject: string
  /** In ascending order. */
  places: number[]
  /** The log likelihood at each, less its top. */
  values: number[]
  /** How far it falls at the limits. */
  drop: number
  level: number
  /** The likelihood changes only at the places, as that of a jump does. */
  isStepped?: boolean
}

export function profilePlot({ id, title, axis, subject, places, values, drop, level, isStepped }: ProfileSpec): XyPlot {
  return {
    kind: 'xy',
    id,
    title,
    caption: `${subject} above the dashed line agree with the data. A flat curve, or one with several peaks, means that the place is poorly located.`,
    x: axis,
    y: { label: 'Log likelihood, relative to its top', max: 0 },
    series: [{ kind: isStepped ? 'steps' : 'curve', x: places, y: values.map((value) => Math.min(0, value)) }],
    rules: [{ axis: 'y', value: -drop, label: `${levelText(level)} limits` }],
  }
}
