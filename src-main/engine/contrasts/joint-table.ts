import type { JointRequest } from '@shared/contrasts'
import { abbreviationsOf, shownInterval } from '@shared/effects'
import type { ForestPlot, ForestRow } from '@shared/plot'
import type { Cell, Estimate, ResultTable, TableColumn, TableRow } from '@shared/result'
import { capitalized } from '@shared/text'
import { type Asking, headingsOf, modelFootnote, waldFootnotes } from './asking'
import { type CellCounts, cellLabel, type Factor, type JointEffects, recordJointEffects } from './joint'
import { jointBesideCompleteCases } from './joint-complete-cases'

const references = {
  table:
    'Knol MJ, VanderWeele TJ (2012). Recommendations for presenting analyses of effect modification and interaction. International Journal of Epidemiology 41, 514-520.',
  mover:
    'Zou GY (2008). On the estimation of additive interaction by use of the four-by-two table and beyond. American Journal of Epidemiology 168, 212-224.',
  recoding:
    'Knol MJ, VanderWeele TJ, Groenwold RHH, Klungel OH, Rovers MM, Grobbee DE (2011). Estimating measures of interaction on an additive scale for preventive exposures. European Journal of Epidemiology 26, 433-438.',
}

interface Counting {
  label: string
  valuesOf(counts: CellCounts): number[]
}

function countingOf({ analysis, words }: Asking, { events, personTime }: CellCounts): Counting {
  if (events === undefined) return { label: 'n', valuesOf: ({ people }) => [people] }
  if (personTime !== undefined)
    return {
      label: `Events/${words.time?.unit ?? 'person-time'}`,
      valuesOf: (cell) => [cell.events ?? 0, Number((cell.personTime ?? 0).toFixed(personTime < 100 ? 1 : 0))],
    }
  if (words.measure.abbreviation !== 'OR')
    return { label: 'Events/n', valuesOf: (cell) => [cell.events ?? 0, cell.people] }
  return {
    label: analysis.method === 'conditional-logistic' ? 'Cases/controls' : 'Cases/non-cases',
    valuesOf: (cell) => [cell.events ?? 0, cell.people - (cell.events ?? 0)],
  }
}

const versus = ({ levels }: Factor): string => `${levels[1]} vs ${levels[0]}`

function underHeading(label: string, rows: TableRow[]): TableRow[] {
  return rows.length === 0
    ? []
    : [{ cells: { label }, style: 'heading' }, ...rows.map((row) => ({ ...row, indented: true }))]
}

function measureRows(asking: Asking, { measures }: JointEffects): TableRow[] {
  const { measure, intervalLabel } = headingsOf(asking)
  const { multiplicative, reri, attributableProportion, synergyIndex } = measures
  const row = (label: string, within: Cell | undefined, format?: TableRow['format']): TableRow[] =>
    within === undefined ? [] : [{ cells: { label, within }, format }]
  const ratio = (label: string, value?: Estimate): TableRow[] =>
    row(`${label} (${intervalLabel})`, value && shownInterval(value, measure))
  const plain = (label: string, value?: Estimate): TableRow[] => row(`${label} (${intervalLabel})`, value, 'statistic')
  return [
    ...underHeading('Multiplicative interaction', [
      ...ratio(`Ratio of ${measure.name.toLowerCase()}s`, multiplicative),
      ...row('p', multiplicative?.p, 'p'),
    ]),
    ...underHeading('Additive interaction', [
      ...plain('RERI', reri),
      ...plain('Attributable proportion', attributableProportion),
      ...ratio('Synergy index', synergyIndex),
    ]),
  ]
}

const abbreviationsWithReri = (asking: Asking): string =>
  abbreviationsOf(headingsOf(asking)).replace(/\.$/, '; RERI, relative excess risk due to interaction.')

function footnotesOf(asking: Asking, { factors, counts, measures, isRecoded, isPreventive }: JointEffects): string[] {
  const { model, words } = asking
  const { reri } = measures
  const columns = factors.map(({ column }) => column)
  const reading = [
    reri ? abbreviationsWithReri(asking) : abbreviationsOf(headingsOf(asking)),
    `The four groups share one reference${isRecoded ? ', that of lowest risk' : ''}. The row and the column marked “vs” give the effect of each exposure within the levels of the other.`,
    reri &&
      (isPreventive
        ? 'With no additive interaction RERI is 0. Its limits are by the method of variance estimates recovery. An exposure is preventive, so only its sign can be read.'
        : 'With no additive interaction RERI and the attributable proportion are 0, and the synergy index is 1. The first two have limits by the method of variance estimates recovery.'),
    reri &&
      words.measure.abbreviation === 'OR' &&
      'Additive measures from odds ratios hold only if the outcome is rare.',
    counts && model.pooling && 'Counts are of the people with both exposures observed.',
    counts && model.weighting && 'Counts are not weighted.',
    counts?.[0].personTime !== undefined &&
      words.time &&
      !words.time.unit &&
      `Person-time is in the units of ${words.time.label}.`,
    ...waldFootnotes(asking),
  ]
  return [modelFootnote(asking, columns), reading.filter(Boolean).join(' ')]
}

/** The table of Knol and VanderWeele (2012). A group's counts stand above its ratio, so that it fits an upright page. */
function jointTable(asking: Asking, found: JointEffects, title: string): ResultTable {
  const { factors, counts, ratios, within } = found
  const [first, second] = factors
  const { measure, intervalLabel } = headingsOf(asking)
  const shown = (value?: Estimate): Cell => shownInterval(value ?? { estimate: null }, measure)
  const ratioLabel = `${measure.abbreviation} (${intervalLabel})`
  const countRows = (level: number): TableRow[] => {
    if (!counts) return []
    const { label, valuesOf } = countingOf(asking, counts[0])
    const [level0, level1] = [level, level + 2].map((cell): Cell => {
      const values = valuesOf(counts[cell])
      return { pattern: values.map((_, k) => `{${k}}`).join('/'), values, formats: values.map(() => 'count') }
    })
    return [{ cells: { label, level0, level1 } }]
  }
  const ratioRow = (level: number): TableRow => ({
    cells: {
      label: ratioLabel,
      level0: level === 0 ? 'Reference' : shown(ratios[level]),
      level1: shown(ratios[level + 2]),
      within: shown(within[1][level]),
    },
  })
  const columnOf = (key: string, label: string): TableColumn => ({ key, label, format: 'ratio', group: second.label })
  return {
    id: 'joint',
    title,
    columns: [
      { key: 'label', label: 'Group', format: 'text' },
      ...second.levels.map((level, k) => columnOf(`level${k}`, level)),
      columnOf('within', versus(second)),
    ],
    rows: [
      ...first.levels.flatMap((level, k) => underHeading(`${first.label}: ${level}`, [...countRows(k), ratioRow(k)])),
      ...underHeading(`${first.label}: ${versus(first)}`, [
        { cells: { label: ratioLabel, level0: shown(within[0][0]), level1: shown(within[0][1]) } },
      ]),
      ...measureRows(asking, found),
    ],
    footnotes: footnotesOf(asking, found),
  }
}

function jointForest(asking: Asking, { factors, ratios }: JointEffects, title: string): ForestPlot {
  const { measure, intervalLabel } = headingsOf(asking)
  const rows = ratios.map((value, cell): ForestRow => {
    const label = cellLabel(factors, cell)
    return cell === 0
      ? { label, style: 'reference' }
      : { label, ...shownInterval(value ?? { estimate: null }, measure) }
  })
  return { kind: 'forest', id: 'joint', title, axis: { label: `${measure.name} (${intervalLabel})`, log: true }, rows }
}

export async function reportJoint(asking: Asking, request: JointRequest): Promise<void> {
  const { report, words } = asking
  const found = recordJointEffects(asking, request)
  const { factors, measures, isRecoded } = found
  const both = `${factors[0].label} and ${factors[1].label}`
  const title = capitalized(`joint effect of ${both}`)
  const beside = await jointBesideCompleteCases(asking, request, found, title, abbreviationsWithReri(asking))
  report.tables.push(jointTable(asking, found, title), ...(beside ? [beside] : []))
  report.plots.push(jointForest(asking, found, title))
  report.sentences.push(
    report.about(
      ['joint'],
      `We estimated the joint effect of ${both} against one reference group${isRecoded ? ', that of lowest risk (Knol et al. 2011),' : ''} ` +
        `and the effect of each within the levels of the other (Knol and VanderWeele 2012).`,
    ),
  )
  report.references.push(references.table, ...(isRecoded ? [references.recoding] : []))
  if (!measures.reri) return
  report.sentences.push(
    report.about(
      ['joint'],
      `Interaction was assessed on the multiplicative scale by the ratio of ${words.measure.name.toLowerCase()}s, and on the additive scale ` +
        `by the relative excess risk due to interaction (RERI), with limits by the method of variance estimates recovery (Zou 2008).`,
    ),
  )
  report.references.push(references.mover)
}
