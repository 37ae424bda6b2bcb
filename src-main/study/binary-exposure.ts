import { FitError } from '@shared/errors'
import type { Effects, Estimate } from '@shared/result'
import { levelText } from '@shared/format'
import { quoted } from '@shared/text'
import type { Frame } from '@main/data/frame'
import { measures } from '@main/results/measures'

/** What a yes/no exposure and its two levels are called. */
export interface ExposureNames {
  term: string
  label: string
  exposed: string
  unexposed: string
  /** "Smoker: yes versus no". */
  contrast: string
}

export const typedExposure: ExposureNames = {
  term: '(Exposure)',
  label: 'Exposure',
  exposed: 'Exposed',
  unexposed: 'Unexposed',
  contrast: 'Exposed versus unexposed',
}

export function exposureOf(frame: Frame, name: string): ExposureNames & { values: Float64Array } {
  const label = frame.label(name)
  const { levels } = frame.labels(name)
  if (levels.length < 2)
    throw new FitError(
      `${label} is ${quoted(levels[0])} in every row used, so there is nobody to compare with. Check the column and the filter.`,
    )
  const { values, eventLevel: exposed, otherLevels } = frame.twoLevel(name)
  const [unexposed] = otherLevels
  const term = frame.column(name).type === 'category' ? `${name}=${exposed}` : name
  return { values, term, label, exposed, unexposed, contrast: `${label}: ${exposed} versus ${unexposed}` }
}

/** The one odds ratio that stands for the analysis among subgroups and beside other models. */
export function headlineEffect({ term, contrast }: ExposureNames, value: Estimate, level: number): Effects {
  return {
    measure: measures.oddsRatio,
    intervalLabel: `${levelText(level)} CI`,
    lines: [{ key: term, label: contrast, fullLabel: contrast, value }],
  }
}
