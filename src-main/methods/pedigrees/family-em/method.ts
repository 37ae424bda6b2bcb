import { FitError } from '@shared/errors'
import { levelText } from '@shared/format'
import type { familyEm } from '@shared/methods/pedigrees/family-em'
import { counted, listed } from '@shared/text'
import { dot, identity } from '@main/numerics/matrix'
import { transformCovariance } from '@main/numerics/sandwich'
import { extent, sum } from '@main/numerics/summaries'
import { waldCoefficients } from '@main/models/inference/coefficients'
import { measures } from '@main/results/measures'
import { plainLine } from '@main/results/effect-lines'
import { type Estimates, reportEffects } from '@main/results/effects'
import { coefficientTable, quantityTable } from '@main/results/tables'
import { covariateLabel } from '@main/results/term-labels'
import type { Context } from '@main/study/context'
import { reportDesign } from './design'
import { type FamilyFit, fitFamilies } from './estimate'
import type { FamilyModel } from './likelihood'
import { reportPenetrance } from './penetrance'
import { carrierDataset, peopleTable } from './people'
import { familyStudy, type FamilyStudy } from './study'

type FamilyContext = Context<typeof familyEm>

const fewestFamilies = 30
const fewestCarrierFamilies = 15
const baselineLabels: Record<string, string> = {
  'baseline/logScale': 'Log of the scale',
  'baseline/logShape': 'Log of the shape',
}

/** In the covariates' own units. Centring them moved log λ by Σ b × centre / ρ. */
function estimatesOf(
  { variables, options }: FamilyContext,
  { design, scalings }: FamilyStudy,
  fit: FamilyFit,
  label: string,
): Estimates {
  const estimate = fit.estimate.slice()
  const p = estimate.length
  const jacobian = identity(p)
  scalings.forEach(({ center, scale }, j) => {
    const pull = center / (scale * Math.exp(estimate[1]))
    jacobian[1] += pull * estimate[3 + j]
    jacobian[3 + j] = -pull
    jacobian[(3 + j) * (p + 1)] = 1 / scale
    estimate[0] -= pull * estimate[3 + j]
    estimate[3 + j] /= scale
  })
  const covariance = transformCovariance(jacobian, fit.covariance)
  const terms = [...Object.keys(baselineLabels), variables.carrier, ...design.terms]
  return { label, covariance, coefficients: waldCoefficients(terms, estimate, covariance, options.level) }
}

function comparatorsOf(
  context: FamilyContext,
  study: FamilyStudy,
  model: FamilyModel,
): (Estimates & { prefix: string })[] {
  const { people, families } = model
  const isUsed = people.isUsed.map((used, row) => (Number.isNaN(people.carrier[row]) ? 0 : used))
  const others = [
    {
      prefix: 'complete-case',
      label: 'Typed people only',
      model: { families, people: { ...people, isUsed }, eStep: 'individual' as const },
    },
    ...(context.variables.weights
      ? [
          {
            prefix: 'unweighted',
            label: 'Without weights',
            model: { ...model, families: families.map((family) => ({ ...family, weight: 1 })) },
          },
        ]
      : []),
  ]
  return others.flatMap(({ prefix, label, model: other }) => {
    const result = fitFamilies(other, context.options.baseline)
    if (!('reason' in result)) return [{ prefix, ...estimatesOf(context, study, result, label) }]
    context.report.warn('estimator-unavailable', `The comparison "${label}" is not shown: ${result.reason}.`, {
      severity: 'note',
    })
    return []
  })
}

function describe(
  { variables, options, report }: FamilyContext,
  { frame, families, design }: FamilyStudy,
  size: string,
): void {
  const source = variables.carrierProbability
    ? `taken from ${frame.label(variables.carrierProbability)}`
    : `derived from the pedigree, with ${options.inheritance} inheritance and an allele frequency of ${options.alleleFrequency}`
  const added = sum(families.map(({ pedigree }) => pedigree?.addedParents ?? 0))
  report.notes.push(
    report.summary(
      `The chance that an untyped person is a carrier is ${source}.` +
        (added > 0
          ? ` ${counted(added, 'parent who is named but has no row was', 'parents who are named but have no row were')} added, untyped.`
          : ''),
    ),
    report.summary(
      options.ascertainment === 'proband'
        ? 'The fit allows for each family having been found through its affected proband, and for no other selection except through weights.'
        : 'The fit makes no allowance for families having been found through an affected member.',
    ),
  )
  const covariates = design.covariates.map(({ name }) => covariateLabel(design, name))
  const features = [
    options.ascertainment === 'proband' && "conditioned on each proband's being affected by the age at examination",
    variables.weights && 'weighted by the inverse of the sampling probabilities',
    covariates.length > 0 && `adjusted for ${listed(covariates, 30)}`,
  ].filter((feature) => typeof feature === 'string')
  report.sentences.push(
    `We fitted a Weibull proportional hazards model of age at onset, from age ${options.minimumAge}, to ${size}, by the EM method of Choi and Briollais (2011).`,
    ...(features.length > 0 ? [`The likelihood was ${listed(features)}.`] : []),
    `Missing genotypes were summed out ${options.eStep === 'family' ? 'jointly within each family' : 'person by person'}, with probabilities ${source}.`,
    ...(options.baseline === 'non-carrier-families'
      ? ['The baseline and any covariate effects came from the families with no typed carrier.']
      : []),
    `The ${levelText(options.level)} Wald limits use standard errors that are robust to dependence within families.`,
  )
}

/** Kish's effective number: unequal weights leave an estimate resting on the few that weigh most. */
const effectiveCount = (weights: number[]): number => sum(weights) ** 2 / dot(weights, weights)

function warnOfFewFamilies(
  { options: { baseline }, report }: FamilyContext,
  { families }: FamilyStudy,
  parameters: number,
): void {
  const fewest =
    baseline === 'all-families' ? families.length : families.filter(({ hasTypedCarrier }) => !hasTypedCarrier).length
  if (fewest < fewestFamilies)
    report.warn(
      'few-families',
      `Only ${counted(fewest, 'family gives', 'families give')} the ${fewest < families.length ? 'baseline' : 'estimates'}. ` +
        `With under ${fewestFamilies}, robust standard errors tend to be too small, and the limits too narrow.`,
      { isSummary: true, severity: fewest > parameters ? 'caution' : 'serious' },
    )
  const weights = families.filter(({ hasTypedCarrier }) => hasTypedCarrier).map(({ weight }) => weight)
  // A sample that happens to hold no carrier family of the largest weight is the most misleading, so one is supposed.
  const heaviest = extent(families.map(({ weight }) => weight))[1]
  const effective = Math.min(effectiveCount(weights), effectiveCount([...weights, heaviest]))
  if (families.length >= fewestFamilies && effective < fewestCarrierFamilies) {
    const worth =
      effective < weights.length - 0.5 ? `, and unequal weights make them worth about ${Math.round(effective)}` : ''
    report.warn(
      'few-carrier-families',
      `A typed carrier is found in ${counted(weights.length, 'family', 'families')}${worth}. With under ${fewestCarrierFamilies}, the limits of the carriers' hazard ratio and penetrance tend to be too narrow.`,
      { isSummary: true },
    )
  }
}

export function fit(context: FamilyContext): void {
  const { variables, options, report } = context
  const { level, baseline } = options
  const study = familyStudy(context)
  const { frame, people, families, usedRows, design } = study
  const model = { people, families, eStep: options.eStep }
  const result = fitFamilies(model, baseline)
  if ('reason' in result) throw new FitError(`The model could not be fitted: ${result.reason}.`)
  warnOfFewFamilies(context, study, result.estimate.length)

  const missingGenotypes = usedRows.filter((row) => Number.isNaN(people.carrier[row])).length
  const size = `${counted(usedRows.length, 'person', 'people')} in ${counted(families.length, 'family', 'families')} (${counted(missingGenotypes, 'untyped', 'untyped')})`
  const main = estimatesOf(context, study, result, 'Everybody')
  reportEffects(report, {
    measure: measures.hazardRatio,
    level,
    design,
    leadingLines: [plainLine(variables.carrier, 'Carrier vs non-carrier')],
    main,
    comparators: comparatorsOf(context, study, model),
    footnotes: [`Weibull model of age at onset, with robust Wald limits; ${size}.`],
  })
  reportPenetrance(report, study, result, options)
  const strata = frame
    .labels(variables.strata ?? [])
    .levels.filter((label) => families.some(({ stratum }) => stratum === label))
  report.tables.push(peopleTable(study, strata))
  if (variables.strata) {
    const designFamilies = (report.settled.designFamilies = options.designFamilies ?? families.length)
    reportDesign(report, model, result, variables.strata, strata, designFamilies)
  }

  const { logLikelihood, iterations, fixedBaselineSe } = result
  const modelSe = baseline === 'all-families' ? result.modelSe : undefined
  report.addStatistics({
    missingGenotypes,
    families: families.length,
    logLikelihood,
    iterations,
    fixedBaselineSe,
    modelSe,
  })
  report.tables.push(
    coefficientTable({
      id: 'baseline',
      title: 'Weibull baseline',
      coefficients: main.coefficients.slice(0, 2).map(({ p, ...coefficient }) => coefficient),
      labelOf: (term) => baselineLabels[term],
      level,
      footnotes: [
        `The cumulative hazard of a non-carrier is (scale × (age − ${options.minimumAge})) to the power of the shape.`,
      ],
    }),
    quantityTable(
      {
        id: 'fit',
        title: 'Model fit',
        section: 'diagnostics',
        footnotes: ['Report the robust standard error. The other ones can be far too small.'],
      },
      [
        ['Log likelihood', logLikelihood, 'statistic'],
        ["SE of the carriers' log hazard ratio: robust", main.coefficients[2].se],
        ['The same, as if the other parameters were known', fixedBaselineSe],
        ['The same, model-based', modelSe],
      ],
    ),
  )
  report.datasets.push(carrierDataset(study, result.posterior, variables.id))
  describe(context, study, size)
}
