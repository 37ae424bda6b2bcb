import type { matchedMissingExposure } from '@shared/methods/missing/matched-missing-exposure'
import { counted } from '@shared/text'
import { withoutAliased } from '@main/data/aliasing'
import { type Design, termsOfCovariate } from '@main/data/design'
import type { Frame } from '@main/data/frame'
import { range } from '@main/numerics/matrix'
import {
  columnScalings,
  type OwnUnits,
  type Scaling,
  scalingOf,
  standardized,
  unscaledColumn,
} from '@main/numerics/scaling'
import { observed } from '@main/numerics/summaries'
import type { Distribution, ExposureRows } from '@main/models/matched-exposure/data'
import { reportAliased } from '@main/results/aliased'
import type { Anchors } from '@main/results/modifiers'
import { termLabel } from '@main/results/term-labels'
import type { Context } from '@main/study/context'
import { type MatchedSets, matchedSets } from '@main/study/matched-sets'
import { anchorsOf } from '@main/study/regression'
import { type DiseaseModel, diseaseModel, withoutIntercept } from './disease-model'
import { type Exposure, readExposure } from './exposure'
import { ownUnitsOf } from './units'

interface NamedTerm {
  term: string
  label: string
}

/** What the maximum likelihood and the Bayesian analysis both start from. */
export interface ExposureStudy {
  sets: MatchedSets
  /** The exposure, and then the covariates. */
  design: Design
  anchors: Anchors
  /** The entries of `covariates` that have a term in it and do not involve the exposure. */
  covariates: string[]
  /** The columns that interact with the exposure. */
  modifiers: string[]
  exposureDesign: Design
  exposureLabel: string
  /** For an exposure with three or more levels: each but the reference, as "High vs None". */
  comparisons: string[]
  /** As the fit sees them, standardized if that was asked for. */
  rows: ExposureRows
  exposureScaling: Scaling
  units: OwnUnits
  /** In the order of the parameters. */
  terms: NamedTerm[]
  missing: number
}

type StudyContext = Pick<Context<typeof matchedMissingExposure>, 'variables' | 'frame' | 'allRows' | 'report' | 'lists'>

const namesOf = ({ covariates }: Design): string[] => covariates.map(({ name }) => name)
const estimatedIn = (design: Design): string[] =>
  namesOf(design).filter((name) => termsOfCovariate(design, name).length > 0)

/** Those of the complete-case analysis. */
function anchorsAmongKnown(design: Design, known: Frame): Anchors {
  const products = namesOf(design).filter((_, k) => design.covariates[k].columns.length > 1)
  return anchorsOf({ design: known.design(products, { like: design }), frame: known })
}

function exposureDesignOf(
  { variables, report, lists }: StudyContext,
  { frame }: MatchedSets,
  model: DiseaseModel,
): Design {
  const covariates = namesOf(model.covariates)
  const predictors = lists('exposureCovariates')
    ? variables.exposureCovariates
    : [...covariates, ...namesOf(model.modifiers).filter((name) => !covariates.includes(name))]
  const all = frame.design(predictors, { intercept: true })
  const design = withoutAliased(all)
  reportAliased(report, all, design, 'constant, or determined by the terms before it, in the exposure model')
  return design
}

function exposureModelTerms(
  design: Design,
  { distribution, levels = [] }: Exposure,
  comparisons: string[],
): NamedTerm[] {
  const equation = (prefix: string, lead: string): NamedTerm[] =>
    design.terms.map((term) => ({ term: `${prefix}/${term.name}`, label: lead + termLabel(design, term) }))
  if (distribution === 'multinomial')
    return comparisons.flatMap((comparison, k) => equation(`exposure=${levels[k + 1]}`, `${comparison}, `))
  const spread = distribution === 'normal' ? [{ term: 'exposure/logResidualSd', label: 'Log of the residual SD' }] : []
  return [...equation('exposure', ''), ...spread]
}

export function exposureStudy(
  context: StudyContext,
  asked: Distribution | undefined,
  standardize: boolean,
): ExposureStudy {
  const { variables, report } = context
  const sets = matchedSets(report, context.frame({ keepMissing: ['exposure'] }), context.allRows(), variables)
  const { frame } = sets
  const exposure = readExposure(frame, variables.exposure, asked)
  const { distribution, values, origin, step, levels = [] } = exposure
  const model = diseaseModel(report, sets, variables.exposure, variables.covariates)
  const { design, covariates, modifiers } = model
  const exposureDesign = exposureDesignOf(context, sets, model)
  const predictors = withoutIntercept(exposureDesign)

  const [z, v, w] = [covariates, modifiers, predictors].map(({ x, p }) =>
    standardize ? columnScalings(x, p) : range(p).map(() => unscaledColumn),
  )
  const exposureScaling = standardize && distribution === 'normal' ? scalingOf(values) : unscaledColumn
  const comparisons = levels.slice(1).map((level) => `${level} vs ${levels[0]}`)
  const rows: ExposureRows = {
    distribution,
    rows: sets.rows,
    starts: sets.starts,
    isCase: sets.isCase,
    exposure: standardized(values, [exposureScaling]),
    xWidth: Math.max(1, comparisons.length),
    z: standardized(covariates.x, z),
    zWidth: covariates.p,
    v: standardized(modifiers.x, v),
    vWidth: modifiers.p,
    w: standardized(predictors.x, w),
    wWidth: predictors.p,
  }
  const exposureTerm = { center: origin + exposureScaling.center * step, scale: exposureScaling.scale * step }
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
  return {
    sets,
    design,
    anchors: anchorsAmongKnown(design, frame.complete([variables.exposure])),
    covariates: estimatedIn(covariates),
    modifiers: estimatedIn(modifiers),
    exposureDesign,
    exposureLabel,
    comparisons,
    rows,
    exposureScaling,
    units: ownUnitsOf(rows, { z, v, w, exposure: exposureScaling, exposureTerm }),
    terms: [
      ...model.terms.map((term) => ({ term: term.name, label: termLabel(design, term) })),
      ...exposureModelTerms(exposureDesign, exposure, comparisons),
    ],
    missing,
  }
}
