import { shortNumber } from '@shared/format'
import type { Coefficient, ResultTable } from '@shared/result'
import { listed } from '@shared/text'
import { criticalZ } from '@main/numerics/normal'
import { coefficientsOfShape, type ShapeFit } from '@main/models/threshold/shape-fit'
import { shapes, type ShapeTerm, stretchOf, terms } from '@main/models/threshold/shapes'
import { plainLine, type PlannedLine } from '@main/results/effect-lines'
import { type EffectsSpec, type Estimates, showEffects } from '@main/results/effects'
import { divisionBeside } from '@main/results/exposure'
import type { Report } from '@main/results/report'
import { termLabel } from '@main/results/term-labels'
import { edgeMark } from './place'
import { ratiosOf, type Subject, thresholdText } from './subject'
import { searchFindings } from './wording'

/** A fit under the name of its estimator. */
export interface LabelledFit extends ShapeFit {
  label: string
}

/** The lower and the higher group of a step. */
export function sidesOfStep(subject: Subject, fit: ShapeFit): [string, string] {
  const cut = thresholdText(subject, fit)
  return subject.axis.isDate ? [`${cut} or earlier`, `after ${cut}`] : [`${cut} or less`, `above ${cut}`]
}

function shapeTermLabel(subject: Subject, fit: ShapeFit, term: ShapeTerm): string {
  if (term === terms.step) return `${subject.axis.label}: ${sidesOfStep(subject, fit).reverse().join(' against ')}`
  const [first, last] = fit.shape === 'two-bends' ? ['first threshold', 'second threshold'] : ['threshold', 'threshold']
  const where = {
    [terms.below]: `below the ${first}`,
    [terms.between]: 'between the thresholds',
    [terms.change]: 'change at the threshold',
    [terms.above]: `above the ${last}`,
  }
  return `${subject.labelWithUnit}: ${where[term]}`
}

/** The labels of a fit's terms, in their order. */
export function termLabelsOf(subject: Subject, fit: ShapeFit): string[] {
  return [
    ...shapes[fit.shape].terms.map(([term]) => shapeTermLabel(subject, fit, term)),
    ...subject.design.terms.map((term) => termLabel(subject.design, term)),
  ]
}

/** With counts, a stretch that has no effect gets a line too, so that every row is counted somewhere. */
function shapeLines(subject: Subject, fit: ShapeFit, hasCounts: boolean): PlannedLine[] {
  const { stretches, terms: own } = shapes[fit.shape]
  const inStretch = (k: number): Pick<PlannedLine, 'includesRow'> =>
    k < 0 ? {} : { includesRow: (row) => stretchOf(subject.values[row], fit.thresholds) === k }
  const lines = own.map(([term]) => ({
    ...plainLine(term, shapeTermLabel(subject, fit, term)),
    ...inStretch(stretches.indexOf(term)),
  }))
  const flat = stretches.indexOf(undefined)
  if (flat < 0 || !hasCounts) return lines
  const label =
    fit.shape === 'step'
      ? `${subject.axis.label}: ${sidesOfStep(subject, fit)[0]}`
      : `${subject.label}: ${flat === 0 ? 'below' : 'above'} the threshold (taken as flat)`
  const reference: PlannedLine = { key: 'flat', label, fullLabel: label, style: 'reference', ...inStretch(flat) }
  return flat === 0 ? [reference, ...lines] : [...lines, reference]
}

/** After a search, the Wald p of a change of slope is far too small. The tables leave it out; programs still get it. */
function displayed({ label, shape, terms: coefficients, covariance, search }: LabelledFit): Estimates {
  const isFlat = shape === 'flat-below' || shape === 'flat-above'
  const isUntested = ({ term }: Coefficient): boolean =>
    term === terms.change || (isFlat && shapes[shape].stretches.some((own) => own === term))
  return {
    label,
    covariance,
    coefficients: coefficients.map((each) => (search && isUntested(each) ? { ...each, p: null } : each)),
  }
}

function readingOf(subject: Subject, fit: ShapeFit): string {
  const { shape, search } = fit
  const places = fit.thresholds.map(
    (_, k) => thresholdText(subject, fit, k) + (search?.places[k].edge ? ` ${edgeMark}` : ''),
  )
  if (shape === 'step')
    return search?.step
      ? `The cut-point, ${places[0]}, was chosen from the data. The limits and p of its ratio allow for that choice: ` +
          `the limits take ${shortNumber(search.step.criticalValue, 3)} standard errors in place of ${shortNumber(criticalZ(subject.level), 3)}.`
      : `The cut-point, ${places[0]}, was given.`
  const increase = subject.unit === 1 ? (subject.axis.isDate ? 'one day' : 'one unit') : shortNumber(subject.unit)
  const opening = `The exposure's ${ratiosOf(subject)} are for an increase of ${increase}`
  if (shape === 'two-bends') return `${opening} within each stretch, with thresholds at ${listed(places)}.`
  const where = { bend: 'on each side of', 'flat-below': 'above', 'flat-above': 'below' }[shape]
  const test = search ? `; its test is the test of no ${shape === 'bend' ? 'threshold' : 'effect'}` : ''
  const flat = shape === 'bend' ? '' : ', and are taken as 1 on the other side'
  return `${opening} ${where} ${places[0]}${flat}. The change is the one above divided by the one below${test}.`
}

export interface RatiosSpec extends Pick<EffectsSpec, 'counts'> {
  main: LabelledFit
  beside?: readonly (LabelledFit & { name: string })[]
  /** The method and the size of the study, as a sentence. */
  footnote: string
  /** They stand directly after the main table. */
  following: readonly ResultTable[]
  /** The covariates follow the exposure in the main table, and have none of their own. */
  listsAdjusters?: boolean
}

export function reportRatios(report: Report, subject: Subject, spec: RatiosSpec): void {
  const { main, beside = [], counts, footnote, following } = spec
  const { measure, level, design } = subject
  const leadingLines = shapeLines(subject, main, counts !== undefined)
  showEffects(report, {
    measure,
    level,
    design,
    counts,
    leadingLines,
    division: spec.listsAdjusters ? undefined : divisionBeside(design, leadingLines),
    main: displayed(main),
    comparators: beside.map((fit) => ({ ...displayed(fit), prefix: fit.name })),
    footnotes: [[readingOf(subject, main), ...searchFindings(subject, main)].join(' '), footnote],
    display: ({ tables: [first, ...rest], forest }) => ({ tables: [first, ...following, ...rest], forest }),
  })
  report.addCoefficients(coefficientsOfShape(main))
  for (const fit of beside) report.addCoefficients(coefficientsOfShape(fit), fit.name)
}
