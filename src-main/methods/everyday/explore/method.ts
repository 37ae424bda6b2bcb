import { withoutEmptyColumns } from '@shared/effects'
import { FitError } from '@shared/errors'
import { shortNumber } from '@shared/format'
import { notACase } from '@shared/methods-section/participants'
import type { PanelContent, Plot } from '@shared/plot'
import type { TableRow } from '@shared/result'
import { counted, grouped, listed, quoted } from '@shared/text'
import type { Frame } from '@main/data/frame'
import { isIndicator } from '@main/data/value-range'
import { dateText } from '@main/data/labels'
import { bucketOrder } from '@main/numerics/bucket-order'
import { extent } from '@main/numerics/summaries'
import { everyRow, levelsWithMissing, panelledId, panelsOf } from '@main/study/panels'
import { bars } from './bar'
import { boxes } from './box'
import { histogram } from './histogram'
import { missingValues } from './missing'
import { epidemicCurve, overTime } from './over-time'
import { plottedDataset } from './plotted'
import { scatter } from './scatter'
import { byParts, type Drawn, type ExploreContext, fewRows, named, type Plotter, type Study, valuesOf } from './study'

const plotters = {
  histogram,
  box: boxes,
  bar: bars,
  scatter,
  'over-time': overTime,
  'epidemic-curve': epidemicCurve,
  missing: missingValues,
}
const mostGroups = 12

/** One sort serves every box or smooth, since each part of the rows keeps their order. */
function inOrder({ variables: { x, y }, options: { plot, smooth } }: ExploreContext, frame: Frame): Frame {
  const name = plot === 'box' ? y : plot === 'scatter' && smooth === 'lowess' ? x : undefined
  return name === undefined ? frame : frame.pick(bucketOrder(valuesOf({ frame }, name, plot === 'scatter')))
}

/** Those who are known not to be cases are no part of an epidemic curve, so their lack of a date is no gap. */
function casesIn({ variables: { outcome } }: ExploreContext, all: Frame): Frame {
  if (outcome === undefined) return all
  const { values } = all.binary(outcome)
  const cases = all.keep((row) => values[row] !== 0, notACase)
  if (cases.n === 0)
    throw new FitError(`Column ${quoted(outcome)} has no case. Check which of its values means a case.`)
  return cases
}

function noteCases({ context: { report, variables }, frame }: Study): void {
  const { outcome } = variables
  if (outcome !== undefined)
    report.notes.push(`Cases are those for whom ${frame.label(outcome)} is ${frame.binary(outcome).eventLevel}.`)
}

function studyOf(context: ExploreContext): Study {
  const { x = '', y = '', group, weights } = context.variables
  const frame = inOrder(
    context,
    context.frame({ keepMissing: ['group', 'covariates'], among: (all) => casesIn(context, all) }),
  )
  const isCount = (count: number): boolean => Number.isInteger(count) && count >= 0
  return {
    ...{ context, frame, x, y },
    weights: weights === undefined ? undefined : frame.checkedNumbers(weights, isCount, 'a whole number, 0 or more'),
    group:
      group === undefined
        ? undefined
        : { ...levelsWithMissing(frame, group, mostGroups, 'groups'), name: group, label: frame.label(group) },
  }
}

/** Whether these apply depends on the column's type, which the form does not know. */
function warnOfIgnored({ context: { options, report }, frame, x }: Study): void {
  if (!x) return
  const isDate = frame.column(x).type === 'date'
  const isPeriodChosen = options.period !== undefined && options.period !== 'fitting'
  const ignored = isDate
    ? options.binWidth
      ? 'Width of the bins'
      : options.logX && 'Logarithmic horizontal axis'
    : isPeriodChosen && 'Period'
  if (ignored)
    report.warn(
      'setting-ignored',
      `${quoted(ignored)} had no effect, since ${frame.label(x)} is a ${isDate ? 'date' : 'number'}.`,
      { isSummary: true },
    )
}

function noteRange({ context: { report }, frame, x, weights }: Study): void {
  const column = x ? frame.column(x) : undefined
  if (!column || column.type === 'category' || isIndicator(column.values)) return
  const ends = extent(weights ? column.values.filter((_, row) => weights[row] > 0) : column.values)
  if (!(ends[0] <= ends[1])) return
  const [first, last] = ends.map((value) =>
    column.type === 'date' ? dateText(value).slice(0, 16) : shortNumber(value, 6),
  )
  report.notes.push(`${frame.label(x)} runs from ${first} to ${last}.`)
}

/** Who is not in the figure, for its caption. */
function absentWords({ context, frame, x, y, weights }: Study): string {
  const { outcome = '', weights: counts = '' } = context.variables
  const all = casesIn(context, context.allRows())
  const absent = all.n - frame.n
  if (absent === 0) return ''
  const lacking = all
    .incomplete([x, y, outcome, counts].filter(Boolean))
    .map((name) => (all.column(name).type === 'date' ? `date in ${all.label(name)}` : all.label(name)))
  const isCase = outcome !== '' && all.incomplete([outcome]).length === 0
  const who = weights ? `${counted(absent, 'row')} of counts` : counted(absent, isCase ? 'case' : 'row')
  return `${who} with no ${listed(lacking, 3, 'or')} ${absent === 1 ? 'is' : 'are'} not shown.`
}

function figureOf(study: Study, words: Plotter['figures'][number], panels: PanelContent[], across?: number): Plot {
  const own = {
    ...words,
    caption: [words.caption, absentWords(study)].filter(Boolean).join(' ') || undefined,
    section: 'leading',
  } as const
  if (panels.length === 1 && !panels[0].title) return { ...panels[0], ...own }
  return { ...own, kind: 'panels', legendTitle: panels[0].legendTitle, panels, across }
}

function warnOfThin({ context: { report, options } }: Study, thin: string[]): void {
  if (thin.length === 0) return
  const what =
    options.plot === 'box'
      ? counted(thin.length, 'box rests', 'boxes rest')
      : counted(thin.length, 'estimate rests', 'estimates rest')
  report.warn(
    'small-group',
    `${what} on fewer than ${fewRows} rows: ${thin.slice(0, 6).join('; ')}${thin.length > 6 ? `; and ${grouped(thin.length - 6)} more` : ''}.`,
    { isSummary: true },
  )
}

export function fitInPanels(context: ExploreContext, subgroups: readonly string[]): void {
  const { report, options } = context
  const study = studyOf(context)
  const { frame } = study
  const plotter = plotters[options.plot](study)
  warnOfIgnored(study)
  noteCases(study)
  noteRange(study)
  const draw = (rows: Int32Array, prefix: string): Drawn => {
    const drawn = plotter.draw(rows)
    const sizes = named(byParts(study, rows, () => ({})).all.map((part) => [part.prefix, { n: part.rows.length }]))
    report.addStatistics(
      named([
        [prefix, drawn.statistics],
        [prefix, sizes],
      ]),
    )
    return drawn
  }
  const whole = draw(everyRow(frame), '')
  const thin = subgroups.length === 0 ? [...(whole.thin ?? [])] : []
  const lines: TableRow[] = subgroups.length === 0 ? whole.lines : []
  // Histograms are compared best one above the other.
  const groupCount = whole.figures[0].length
  if (subgroups.length === 0)
    report.plots.push(
      ...plotter.figures.map((words, k) => figureOf(study, words, whole.figures[k], groupCount <= 4 ? 1 : undefined)),
    )
  for (const name of subgroups) {
    const panels = panelsOf(frame, name).map((panel) => ({ ...panel, ...draw(panel.rows, panel.prefix) }))
    for (const { title, lines: own, thin: few = [] } of panels) {
      lines.push(
        { style: 'heading', cells: { [plotter.table.columns[0].key]: title } },
        ...own.map((line) => ({ ...line, indented: true })),
      )
      for (const words of few) thin.push(`${words} (${title})`)
    }
    const isAlongTime = options.plot === 'epidemic-curve' && panels.length <= 4
    plotter.figures.forEach((words, k) => {
      const contents = panels.flatMap(({ title, figures }) =>
        figures[k].map((plot) => ({ ...plot, title: plot.title ? `${title}; ${plot.title}` : title })),
      )
      const own = {
        ...words,
        id: panelledId(words.id, subgroups, name),
        title: `${words.title}, within levels of ${frame.label(name)}`,
      }
      report.plots.push(figureOf(study, own, contents, isAlongTime ? 1 : groupCount > 1 ? groupCount : undefined))
    })
  }
  warnOfThin(study, thin)
  report.tables.push(withoutEmptyColumns({ ...plotter.table, id: 'summary', isSummary: true, rows: lines }))
  report.datasets.push(plottedDataset(report.plots))
  report.sentences.push(plotter.sentence)
  if (subgroups.length > 0)
    report.sentences.push(
      `Each level of ${listed(subgroups.map((name) => frame.label(name)))} was drawn in a panel of its own.`,
    )
}

export const fit = (context: ExploreContext): void => fitInPanels(context, [])
