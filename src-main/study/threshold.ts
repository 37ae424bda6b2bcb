import { FitError, InputError } from '@shared/errors'
import { typedNumber } from '@shared/format'
import type { Shape } from '@shared/methods/threshold-fields'
import type { Plot } from '@shared/plot'
import type { ResultTable } from '@shared/result'
import { counted, quoted } from '@shared/text'
import type { Frame } from '@main/data/frame'
import { withUnit } from '@main/data/units'
import { remembered } from '@main/numerics/remembered'
import { extent } from '@main/numerics/summaries'
import type { Runner } from '@main/models/task'
import { lineRival, type Rival, shapeRival, splineRival } from '@main/models/threshold/comparison'
import { regressionOn, type ShapeData } from '@main/models/threshold/outcome'
import { distinctValues, type Range, type Search, type SearchSettings, usualRange } from '@main/models/threshold/search'
import { searchesOf } from '@main/models/threshold/searches'
import { fitShape, type FitSettings, type ShapeFit } from '@main/models/threshold/shape-fit'
import { columnsAt, shapes } from '@main/models/threshold/shapes'
import { trialsOf } from '@main/models/threshold/trial'
import type { Report } from '@main/results/report'
import { compared, offerOfShapes, warnOfLine } from '@main/results/threshold/comparison'
import { exposureText, type Subject } from '@main/results/threshold/subject'
import type { ExposureName } from './mismeasured'

// Reads the options that the threshold methods share, and fits the shapes to an exposure that is taken as it stands.

export interface ThresholdContext {
  options: {
    shape: Shape
    threshold: number | 'estimate'
    secondThreshold?: number
    compareShapes: boolean
    thresholdRange?: number[]
    gridPoints: number
    level: number
  }
  report: Report
  runner: Runner
}

export function exposureAxis(frame: Frame, column: string, { label }: ExposureName): Subject['axis'] {
  const own = frame.column(column)
  return { label: withUnit(label, own), ...(own.type === 'date' && { isDate: true }) }
}

export function givenThresholds({ options: { threshold, secondThreshold } }: ThresholdContext): number[] | undefined {
  if (threshold === 'estimate') return undefined
  return secondThreshold === undefined ? [threshold] : [threshold, secondThreshold]
}

/** Refuses a given threshold that has no data on one side. `mayLieBelow` lets the lower side be empty. */
export function checkGivenThresholds(context: ThresholdContext, subject: Subject, mayLieBelow: boolean = false): void {
  const [least, most] = extent(subject.values)
  const hasLowSide = (threshold: number): boolean =>
    mayLieBelow || threshold > least || (threshold === least && context.options.shape === 'step')
  const outside = givenThresholds(context)?.find((threshold) => !(threshold < most && hasLowSide(threshold)))
  if (outside === undefined) return
  throw new InputError(
    `The threshold ${typedNumber(outside)} must lie inside the values of ${quoted(subject.label)}, which run from ` +
      `${exposureText(subject, least)} to ${exposureText(subject, most)}.` +
      (subject.axis.isDate ? ' A date is given as its number of days since 1970-01-01.' : ''),
  )
}

export function searchPlanOf(
  { options: { thresholdRange, gridPoints, level }, runner }: ThresholdContext,
  { values }: Subject,
): { wanted: Range; settings: Omit<SearchSettings, 'range'> } {
  const wanted: Range = thresholdRange ? [thresholdRange[0], thresholdRange[1]] : usualRange(values)
  return { wanted, settings: { distinct: distinctValues(values), gridPoints, level, runner } }
}

export function noRoomToSearch(context: ThresholdContext, subject: Subject): FitError {
  const { wanted, settings } = searchPlanOf(context, subject)
  const [low, high] = wanted.map((end) => exposureText(subject, end))
  const need =
    context.options.shape === 'step' ? 'a value in that range, and a higher one' : 'two distinct values on each side'
  return new FitError(
    `There is no room to search for a threshold in ${quoted(subject.label)} between ${low} and ${high}: that needs ${need}, and it has ` +
      `${counted(settings.distinct.length, 'distinct value')} in all. Change the range (thresholdRange), give the threshold, or enter the exposure as a category in ${subject.regressionName}.`,
  )
}

export interface PlainShapes {
  /** Undefined if the threshold is given. */
  search(): Promise<Search | undefined>
  fit(robust?: FitSettings['robust']): Promise<ShapeFit>
  /** Sets the fit beside a straight line and, if asked, all the shapes. What it returns is to be shown. */
  compare(fit: ShapeFit): Promise<{ tables: ResultTable[]; plots: Plot[] }>
}

const singleShapes = ['bend', 'flat-below', 'flat-above', 'step'] as const

export function plainShapes(
  context: ThresholdContext,
  subject: Subject,
  given: Omit<ShapeData, 'exposure'>,
): PlainShapes {
  const { options, report } = context
  const data = { ...given, exposure: subject.values }
  const known = givenThresholds(context)
  const trials = remembered(() => trialsOf(data))
  const searches = remembered(() => {
    const { wanted, settings } = searchPlanOf(context, subject)
    return searchesOf(trials(), wanted, settings)
  })
  const placesOf = ({ places }: Search): number[] => places.map(({ estimate }) => estimate)

  const search = async (): Promise<Search | undefined> => {
    const found = known ? undefined : await searches()(options.shape)
    if (known || found) return found
    throw noRoomToSearch(context, subject)
  }

  const rivalOf = async (shape: Shape): Promise<Rival | undefined> => {
    const found = known ? undefined : await searches()(shape)
    if (!known) return found && shapeRival(trials(), shape, placesOf(found), found)
    const thresholds = shape === 'two-bends' ? known : known.slice(0, 1)
    const columns = columnsAt(shapes[shape].basis(thresholds), data.exposure)
    const isEstimable = regressionOn(data, columns).kept.length === data.covariateCount + columns.length
    return isEstimable ? shapeRival(trials(), shape, thresholds) : undefined
  }

  return {
    search,
    fit: async (robust) => {
      const found = await search()
      const thresholds = found ? placesOf(found) : (known ?? [])
      const covariateNames = subject.design.terms.map(({ name }) => name)
      const fit = fitShape(
        data,
        options.shape,
        thresholds,
        { level: options.level, unit: subject.unit, covariateNames, robust },
        found,
      )
      if (fit) return fit
      throw new FitError(
        `This shape cannot be fitted to ${quoted(subject.label)}: among the rows that are compared, it has too few distinct values beside ` +
          'the threshold, or the covariates determine it. Take out any covariate that is made from it, or choose a simpler shape.',
      )
    },
    compare: async ({ shape, thresholds, search: found }) => {
      const line = remembered(() => lineRival(trials()))
      if (found && shapes[shape].withoutThreshold.length === 0)
        warnOfLine(report, line(), shapeRival(trials(), shape, thresholds, found), options.compareShapes)
      if (!options.compareShapes) {
        report.actions.push({ ...offerOfShapes, beside: found ? 'threshold' : 'effects' })
        return { tables: [], plots: [] }
      }
      const rivals = new Map<Rival['name'], Rival | undefined>([
        ['line', line()],
        ['spline', splineRival(trials())],
      ])
      for (const name of new Set([...singleShapes, shape])) rivals.set(name, await rivalOf(name))
      const leftOut = [...rivals.keys()].filter((name) => !rivals.get(name))
      const { table, plot, statistics } = compared(
        subject,
        [...rivals.values()].flatMap((rival) => rival ?? []),
        leftOut,
      )
      report.addStatistics(report.summary(statistics))
      return { tables: [table], plots: [plot] }
    },
  }
}
