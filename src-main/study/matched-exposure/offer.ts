import { asList } from '@shared/analysis'
import { mostExposureLevels } from '@shared/methods/missing/matched-missing-exposure'
import type { Action } from '@shared/result'
import { codingIn, type Design } from '@main/data/design'
import type { Report } from '@main/results/report'
import type { MatchedSets } from '@main/study/matched-sets'
import { constantWithinSets } from './disease-model'

/** A conditional logistic regression, fitted to the rows that have the exposure. */
interface CompleteCaseModel {
  sets: MatchedSets
  design: Design
  /** Maximum likelihood is infinite, or was given up for Firth's correction. */
  isSparse: boolean
}

/** The same model for a method that keeps the rows; undefined where neither method could fit it. */
function routeFor(exposure: string, { sets, design, isSparse }: CompleteCaseModel): Action | undefined {
  const coding = codingIn(design, exposure)
  if (coding.kind === 'spline' || (coding.kind === 'category' && coding.levels.length > mostExposureLevels))
    return undefined
  const entries = design.covariates.filter(({ name }) => name !== exposure)
  const products = entries.filter(({ columns }) => columns.includes(exposure))
  const modifiers = products.map(({ columns }) => columns.filter((column) => column !== exposure))
  if (products.some(({ columns }, k) => columns.length !== 2 || modifiers[k].length !== 1)) return undefined
  const plain = entries.filter((entry) => !products.includes(entry)).map(({ name }) => name)
  const predictors = [...new Set([...plain, ...modifiers.flat()])]
  const matching = constantWithinSets(sets.frame.design(predictors), sets)
  if (predictors.some((name) => !plain.includes(name) && !matching.includes(name))) return undefined
  return {
    label: `Keep these rows, with a ${isSparse ? 'Bayesian ' : ''}model for ${coding.label}`,
    method: isSparse ? 'matched-bayes' : 'matched-missing-exposure',
    variables: {
      exposure,
      covariates: entries.map(({ name }) => name).filter((name) => !matching.includes(name)),
      // A matching variable has no odds ratio, but may well predict the exposure.
      ...(matching.length > 0 && { exposureCovariates: predictors }),
    },
    // Both have an option of this name, with other choices.
    ...(isSparse && { options: { interval: null } }),
  }
}

/** The offer on `rows-dropped` is made from the form alone. This fits it to the data, or withdraws it. */
export function fitOfferToModel(report: Report, model: CompleteCaseModel): void {
  const warning = report.warnings.find(({ code }) => code === 'rows-dropped')
  if (warning?.fix?.method !== 'matched-missing-exposure') return
  const route = routeFor(asList(warning.fix.variables?.exposure)[0], model)
  Object.assign(warning, route ? { fix: route } : { fix: warning.otherFix, otherFix: undefined })
}
