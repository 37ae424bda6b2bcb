import { shortNumber } from '@shared/format'
import type { Action } from '@shared/result'
import { capitalized, counted, listed, quoted } from '@shared/text'
import { interceptName } from '@main/data/design'
import { dot, range } from '@main/numerics/matrix'
import { extent } from '@main/numerics/summaries'
import { distinctValues, type End, type Search, widerRange, widestRange } from '@main/models/threshold/search'
import type { ShapeFit } from '@main/models/threshold/shape-fit'
import { shapes, stretchOf, terms } from '@main/models/threshold/shapes'
import type { Report } from '@main/results/report'
import { termLabelsOf } from './ratios'
import { exposureText, ratiosOf, type Subject, valuesIn } from './subject'

/** Each side of a threshold should have this many of each group, and a wider search still leaves them. */
const fewestBeside = 10
/** With fewer events, the test of the best cut-point rejects too often. */
const enoughForStep = 50

const groupsText = ({ groups }: Subject): string => groups.map(({ noun }) => `${noun}s`).join(' or ')

const rangeText = (subject: Subject, search: Search): string =>
  search.range.map((end) => exposureText(subject, end)).join(' to ')

function widerSearch(subject: Subject, search: Search, end: End): Action | undefined {
  const distinct = distinctValues(subject.values)
  const groups = subject.groups.map((group) => valuesIn(subject, group))
  const wider = widerRange(search.range, end, widestRange(distinct, search.step !== undefined), groups, fewestBeside)
  // Twelve digits shed the rounding error of a percentile. A cut-point must keep its own, or it would fall outside.
  const thresholdRange = wider?.map((value) =>
    search.step && distinct.includes(value) ? value : Number(value.toPrecision(12)),
  )
  return thresholdRange && { label: 'Widen the search', options: { thresholdRange } }
}

function warnOfRange(report: Report, subject: Subject, { shape }: ShapeFit, search: Search): void {
  const nameOf = (k: number): string =>
    shape === 'two-bends'
      ? `the ${k === 0 ? 'first' : 'second'} threshold`
      : shape === 'step'
        ? 'the cut-point'
        : 'the threshold'
  search.places.forEach(({ edge }, k) => {
    if (!edge) return
    const fix = widerSearch(subject, search, edge)
    const ratios =
      shape === 'step'
        ? `the ${subject.measure.name.toLowerCase()} across it`
        : `the ${ratiosOf(subject)} on each side of it`
    report.warn(
      'threshold-at-edge',
      `The likelihood is highest where the search stopped, at the ${edge} end of its range (${rangeText(subject, search)}). ` +
        `So ${nameOf(k)}, both its limits and ${ratios} are not estimates. ` +
        (fix
          ? 'Widen the search.'
          : `Too few ${groupsText(subject)} lie beyond to search further, so these data do not locate a threshold. ` +
            `Show the shape with a spline in ${subject.regressionName} instead.`),
      { isSummary: true, severity: 'serious', fix },
    )
  })
  const open = search.places.flatMap(({ isOpen, edge }, k) => (isOpen || edge ? [nameOf(k)] : []))
  if (open.length > 0)
    report.warn(
      'threshold-interval-open',
      `The interval for ${open.length > 1 ? 'each threshold' : open[0]} reaches an end of the range searched (${rangeText(subject, search)}), so that limit is not a real one.` +
        (search.places.some(({ edge }) => edge) ? '' : ' Widen the range, or report it as open.'),
    )
}

/** Wald limits allow for an estimated threshold only as far as the slopes follow it in a straight line. */
function warnOfMovingSlopes(report: Report, subject: Subject, fit: ShapeFit, search: Search): void {
  const plausible = search.places.flatMap(({ profile, lower, upper }) =>
    profile.flatMap(({ threshold, effects }) => (effects && threshold >= lower && threshold <= upper ? [effects] : [])),
  )
  const labels = termLabelsOf(subject, fit)
  const findings = shapes[fit.shape].terms.flatMap(([term, weights], j) => {
    // Beside a flat stretch, the change is the other slope over again.
    if (term === terms.change && weights.length === 1) return []
    const [least, most] = extent(plausible.map((effects) => subject.unit * dot(weights, effects)))
    const { lower, upper } = fit.terms[j]
    if (!(least < (lower ?? -Infinity) || most > (upper ?? Infinity))) return []
    return `from ${shortNumber(Math.exp(least), 3)} to ${shortNumber(Math.exp(most), 3)} for ${quoted(labels[j])}`
  })
  if (findings.length > 0)
    report.warn(
      'slopes-depend-on-threshold',
      `The limits of the ${ratiosOf(subject)} are too narrow, because the threshold is loosely located. Over the thresholds within its interval, the estimate runs ${listed(findings)}.`,
    )
}

function warnOfFewBeside(report: Report, subject: Subject, { shape, thresholds }: ShapeFit): void {
  const sides =
    thresholds.length === 1
      ? ['below the threshold', 'above the threshold']
      : ['below the first threshold', 'between the thresholds', 'above the second threshold']
  const findings = subject.groups.flatMap((group) => {
    const stretches = valuesIn(subject, group).map((value) => stretchOf(value, thresholds))
    return range(sides.length).flatMap((k) => {
      const count = stretches.filter((stretch) => stretch === k).length
      if (count >= fewestBeside) return []
      return `${count === 0 ? `no ${group.noun} lies` : `only ${counted(count, `${group.noun} lies`, `${group.noun}s lie`)}`} ${sides[k]}`
    })
  })
  if (findings.length === 0) return
  report.warn(
    'few-events-beside-threshold',
    `${capitalized(listed(findings))}, so the ${shape === 'step' ? 'step' : 'effect there'} is poorly estimated.`,
  )
}

function warnOfOptimism(report: Report, subject: Subject): void {
  const fewest = Math.min(...subject.groups.map((group) => valuesIn(subject, group).length))
  report.warn(
    'cut-point-optimistic',
    `The cut-point was chosen to make the ${subject.measure.name.toLowerCase()} as far from 1 as the data allow, so the ratio overstates what new data will show ` +
      '(Altman et al. 1994). Its limits and p allow for the search; the estimate does not.' +
      (fewest < enoughForStep
        ? ` With under ${enoughForStep} ${groupsText(subject)}, the p-value is also a little too small.`
        : ''),
    { isSummary: true },
  )
}

/** `code` is the method's own for a likelihood that keeps rising. */
function warnOfMissingNumbers(report: Report, subject: Subject, fit: ShapeFit, code: string): void {
  const labels = termLabelsOf(subject, fit)
  const infinite = labels.filter(
    (_, j) => !Number.isFinite(fit.terms[j].estimate) && fit.terms[j].term !== interceptName,
  )
  if (infinite.length > 0)
    report.warn(
      code,
      `The likelihood keeps rising, so there is no finite ${subject.measure.name.toLowerCase()} for ${listed(infinite.map(quoted))}. ` +
        `There are too few ${groupsText(subject)} on one side of the threshold, or in some group.`,
      { severity: 'serious' },
    )
  if (fit.terms.some(({ estimate, se }) => Number.isFinite(estimate) && se === null))
    report.warn(
      'variance-unavailable',
      'The slopes have no standard errors, and other terms may lack them too, because the data on one side of a threshold cannot tell its place from the slope there. Other thresholds and slopes fit equally well. Give the threshold, or narrow its range.',
      { severity: 'serious' },
    )
}

/** What may be wrong with any fitted shape. */
export function warnOfShape(report: Report, subject: Subject, fit: ShapeFit, separationCode: string): void {
  const { search } = fit
  warnOfMissingNumbers(report, subject, fit, separationCode)
  warnOfFewBeside(report, subject, fit)
  if (!search) return
  warnOfRange(report, subject, fit, search)
  if (search.step) warnOfOptimism(report, subject)
  else warnOfMovingSlopes(report, subject, fit, search)
  if (search.pair?.isTooClose)
    report.warn(
      'thresholds-too-close',
      'The two thresholds ended as near to each other as the search allows, a tenth of its range. So they and the slope between them are not estimates: the data look more like one jump.',
      { severity: 'serious', isSummary: true, fix: { label: 'Look for a cut-point', options: { shape: 'step' } } },
    )
}
