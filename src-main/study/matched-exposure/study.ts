import { InputError } from '@shared/errors'
import { typedNumber } from '@shared/format'
import type { matchedMissingExposure } from '@shared/methods/missing/matched-missing-exposure'
import { counted, listed, quoted } from '@shared/text'
import { withinDifferences, withoutAliased } from '@main/data/aliasing'
import { codingIn, type Design, interceptName, keepTerms, termsOfCovariate } from '@main/data/design'
import type { Frame } from '@main/data/frame'
import { identity, pickColumns, range, type Vector } from '@main/numerics/matrix'
import { extent, observed } from '@main/numerics/summaries'
import { reportAliased } from '@main/results/effects'
import { termLabel } from '@main/results/term-labels'
import type { Context } from '@main/study/context'
import { type MatchedSets, matchedSets } from '@main/study/matched-sets'
import {
  columnScalings,
  type OwnUnits,
  restoreRegression,
  type Scaling,
  scalingOf,
  standardized,
  unscaledColumn,
} from '@main/numerics/scaling'
import { type Distribution, type ExposureRows, layoutOf } from '@main/models/matched-exposure/data'

/** What the maximum likelihood and the Bayesian analysis both start from. */
export interface ExposureStudy {
  sets: MatchedSets
  /** The exposure, and then the covariates. */
  design: Design
  /** The entries of `covariates` that have a term in it. */
  covariates: string[]
  exposureDesign: Design
  exposureLabel: string
  /** As the fit sees them, standardized if that was asked for. */
  rows: ExposureRows
  exposureScaling: Scaling
  units: OwnUnits
  /** In the order of the parameters. */
  terms: { term: string; label: string }[]
  missing: number
}

interface Exposure {
  distribution: Distribution
  values: Vector
  /** One of `values` is this many units of the exposure's column in the design. */
  step: number
}

function readExposure(frame: Frame, name: string, asked: Distribution | undefined): Exposure {
  const { x, codings } = frame.design([name])
  const coding = codingIn({ codings }, name)
  const subject = `The exposure ${quoted(name)}`
  if (coding.kind === 'spline')
    throw new InputError(`${subject} cannot be a spline. Remove the spline from the column.`)
  if (coding.kind === 'category' && coding.levels.length > 2)
    throw new InputError(
      `${subject} has ${coding.levels.length} levels (${listed(coding.levels.map(quoted))}), but a category may have only two. ` +
        `Merge levels, or use a count or a number.`,
    )
  const seen = observed(x)
  const [least, most] = extent(seen)
  if (!(least < most))
    throw new InputError(
      `${subject} ${seen.length === 0 && coding.kind === 'number' ? 'is missing for everybody' : 'does not vary'} in the sets used, so it has no odds ratio. ` +
        `Check the column and the filter.`,
    )
  const third = x.findIndex((value) => value > least && value < most)
  const distribution = asked ?? (third < 0 ? 'binary' : 'normal')
  if (distribution === 'binary') {
    if (third < 0)
      return { distribution, values: x.map((value) => (value - least) / (most - least)), step: most - least }
    throw new InputError(
      `${subject} must have two values to be binary, but row ${frame.rowName(third)} has a third, ` +
        `${typedNumber(frame.numbers(name)[third])}. Correct the cell, or choose another distribution.`,
    )
  }
  if (coding.kind === 'category')
    throw new InputError(
      `${subject} is a category, so its distribution must be binary. Change that, or make the column a number.`,
    )
  const isCount = (value: number): boolean => Number.isInteger(value) && value >= 0
  const values =
    distribution === 'count'
      ? frame.checkedNumbers(name, isCount, 'a whole number, 0 or more, to be a count')
      : frame.numbers(name)
  return { distribution, values, step: 1 / coding.unit }
}

function refuseMatchedCovariates(design: Design, sets: MatchedSets): void {
  const differences = withinDifferences(design.x, design.p, sets)
  for (const { name } of design.covariates) {
    const own = termsOfCovariate(design, name)
    if (own.length > 0 && pickColumns(differences, design.p, own).every((difference) => difference === 0))
      throw new InputError(
        `${quoted(name)} is the same for everybody within each set, so it has no odds ratio. Take it out of "Covariates". ` +
          `Add it to "Predictors of the exposure" (exposureCovariates) beside the other covariates, which must be listed there too.`,
      )
  }
}

type StudyContext = Pick<Context<typeof matchedMissingExposure>, 'variables' | 'frame' | 'allRows' | 'report' | 'lists'>

export function exposureStudy(
  context: StudyContext,
  asked: Distribution | undefined,
  standardize: boolean,
): ExposureStudy {
  const { variables, report } = context
  const sets = matchedSets(report, context.frame({ keepMissing: ['exposure'] }), context.allRows(), variables)
  const { frame } = sets
  const { distribution, values, step } = readExposure(frame, variables.exposure, asked)

  const allCovariates = frame.design(variables.covariates)
  refuseMatchedCovariates(allCovariates, sets)
  const covariates = withoutAliased(allCovariates, sets)
  reportAliased(report, allCovariates, covariates, 'constant within every set, or determined by the terms before it')
  const predictors = context.lists('exposureCovariates') ? variables.exposureCovariates : variables.covariates
  const allPredictors = frame.design(predictors, { intercept: true })
  const exposureDesign = withoutAliased(allPredictors)
  reportAliased(
    report,
    allPredictors,
    exposureDesign,
    'constant, or determined by the terms before it, in the exposure model',
  )
  const positions = covariates.terms.map((term) => 1 + allCovariates.terms.indexOf(term))
  const design = keepTerms(frame.design([variables.exposure, ...variables.covariates]), [0, ...positions])

  const w = keepTerms(exposureDesign, range(exposureDesign.p).slice(1))
  const [zScalings, wScalings] = [covariates, w].map(({ x, p }) =>
    standardize ? columnScalings(x, p) : range(p).map(() => unscaledColumn),
  )
  const exposureScaling = standardize && distribution === 'normal' ? scalingOf(values) : unscaledColumn
  const rows: ExposureRows = {
    distribution,
    rows: sets.rows,
    starts: sets.starts,
    isCase: sets.isCase,
    exposure: standardized(values, [exposureScaling]),
    z: standardized(covariates.x, zScalings),
    zWidth: covariates.p,
    w: standardized(w.x, wScalings),
    wWidth: w.p,
  }
  const { size, exposure, intercept, logSd } = layoutOf(rows)
  const units = { map: identity(size), shift: new Float64Array(size) }
  zScalings.forEach(({ scale }, j) => (units.map[j * size + j] = 1 / scale))
  units.map[exposure * size + exposure] = 1 / (exposureScaling.scale * step)
  restoreRegression(units, intercept, wScalings, exposureScaling)
  if (logSd < size) units.shift[logSd] = Math.log(exposureScaling.scale)

  const terms = [
    ...[...design.terms.slice(1), design.terms[0]].map((term) => ({ term: term.name, label: termLabel(design, term) })),
    { term: `exposure/${interceptName}`, label: 'Intercept' },
    ...w.terms.map((term) => ({ term: `exposure/${term.name}`, label: termLabel(w, term) })),
    ...(logSd < size ? [{ term: 'exposure/logResidualSd', label: 'Log of the residual SD' }] : []),
  ]
  const missing = frame.n - observed(values).length
  const exposureLabel = frame.label(variables.exposure)
  report.addStatistics({ missingExposures: missing })
  report.settled.distribution = distribution
  report.notes.push(
    report.summary(
      missing === 0
        ? `${exposureLabel} is known for everybody.`
        : `${exposureLabel} is missing for ${counted(missing, 'person', 'people')}, who stay in the analysis. It is taken to be missing ` +
            `at random: given case status, the covariates and the set, being missing does not depend on the value itself.`,
    ),
  )
  const estimated = variables.covariates.filter((name) => termsOfCovariate(covariates, name).length > 0)
  return {
    sets,
    design,
    covariates: estimated,
    exposureDesign,
    exposureLabel,
    rows,
    exposureScaling,
    units,
    terms,
    missing,
  }
}
