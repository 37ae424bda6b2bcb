import { compareOption } from '@shared/methods/common'
import type { Choices, Option } from '@shared/methods/declaration'

/** Options that several survival methods share. */
export const survivalOptions = {
  ties: {
    kind: 'choice',
    label: 'Tied event times',
    help: "Efron's method is the more accurate. Breslow's is the default of SAS, Stata and SPSS.",
    choices: { efron: 'Efron', breslow: 'Breslow' },
    default: 'efron',
    advanced: true,
  },
  curvesAt: {
    kind: 'named-numbers',
    label: 'Covariate values for the curves',
    help: 'The person whose survival is drawn: a value for a number, or 1 for the level of a category.',
    automatic: 'Medians and reference levels',
    advanced: true,
  },
} as const satisfies Record<string, Option>

export const coxReference =
  'Cox DR (1972). Regression models and life-tables. Journal of the Royal Statistical Society B 34, 187-220.'

/** `compare` for a method that shows some estimators beside the main one even when none is asked for. */
export function automaticCompare<const Estimators extends Choices>(
  choices: Estimators,
  automatic: string,
): Omit<ReturnType<typeof compareOption<Estimators>>, 'default'> & { automatic: string } {
  const { default: _, ...option } = compareOption(choices)
  return { ...option, automatic }
}
