import { InputError } from '@shared/errors'
import type { Dataset } from '@shared/result'
import { counted, quoted } from '@shared/text'
import type { Frame } from '@main/data/frame'
import { labelsOf } from '@main/data/labels'
import { type Column, pickNumbers, rowKeysOf, rowsWhere } from '@main/data/table'
import { Random } from '@main/numerics/random'
import { type Cohort, type SampleName, samplesOf, tailNames, type TwoPhaseContext } from './cohort'
import { describeRule, reportRule, reportSamples, rowsIn, sampleLabels } from './report-rule'
import { type Rule, ruleOf } from './rule'

const mostRowsShown = 500

function cellsOf(column: Column): Dataset['columns'][number]['values'] {
  if (column.type === 'number' && !column.written) return column.values
  const { codes, levels } = labelsOf(column)
  return Array.from(codes, (code) => levels[code] ?? '')
}

/** Every row and column as they came, with the second phase marked and the predicted probabilities added. */
function markedTable(
  { variables }: TwoPhaseContext,
  all: Frame,
  { frame }: Cohort,
  samples: SampleName[],
  rule: Rule,
): Dataset['columns'] {
  const positionOf = new Map(Array.from(rowKeysOf(frame.table), (key, row) => [key, row]))
  const positions = Array.from(rowKeysOf(all.table), (key) => positionOf.get(key) ?? -1)
  const marks = samplesOf(all, variables.sample).map(
    (name, row) => samples[positions[row]] ?? (name === 'random' ? name : ''),
  )
  const unused = (name: string): string =>
    all.table.columns.some((column) => column.name === name) ? unused(`${name} (new)`) : name
  return [
    { name: unused('Row'), values: Float64Array.from(all.table.rowNumbers) },
    ...all.table.columns.map((column) => ({
      name: column.name,
      values: column.name === variables.sample ? marks : cellsOf(column),
    })),
    ...(rule.prediction?.probabilities ?? []).map((own, tail) => ({
      name: unused(`Probability ${tailNames[tail]}`),
      values: Float64Array.from(positions, (row) => own[row] ?? NaN),
    })),
  ]
}

function reportList(context: TwoPhaseContext, cohort: Cohort, samples: SampleName[], rule: Rule): void {
  const { report, variables } = context
  const { frame, y } = cohort
  const all = context.allRows()
  const columns = markedTable(context, all, cohort, samples, rule)
  const chosen = tailNames.flatMap((name, tail) => Array.from(rowsIn(samples, name), (row) => ({ row, tail })))
  const keys = new Set(chosen.map(({ row }) => frame.rowKey(row)))
  const listed = rowsWhere(all.n, (row) => keys.has(all.rowKey(row)))
  const onlyListed = columns.map(({ name, values }) => ({
    name,
    values: Array.isArray(values) ? Array.from(listed, (row) => values[row]) : pickNumbers(values, listed),
  }))
  report.datasets.push(
    { id: 'selected', title: 'People to measure', columns: onlyListed },
    { id: 'cohort', title: 'Cohort with the sample marked', columns },
  )
  const ids = variables.id === undefined ? undefined : frame.labels(variables.id)
  report.tables.push({
    id: 'selected',
    title: 'People to measure',
    section: 'diagnostics',
    showsRows: true,
    columns: [
      { key: 'row', label: 'Row', format: 'text' },
      ...(variables.id === undefined ? [] : [{ key: 'id', label: frame.label(variables.id), format: 'text' } as const]),
      { key: 'sample', label: 'Sample', format: 'text' },
      { key: 'y', label: frame.label(variables.outcome), format: 'number' },
      ...(rule.prediction ? [{ key: 'probability', label: 'Predicted probability', format: 'percent' } as const] : []),
    ],
    rows: chosen.slice(0, mostRowsShown).map(({ row, tail }) => ({
      cells: {
        row: frame.rowName(row),
        id: ids?.levels[ids.codes[row]],
        sample: sampleLabels[tailNames[tail]],
        y: y[row],
        probability: rule.prediction?.probabilities[tail][row],
      },
    })),
    footnotes:
      chosen.length > mostRowsShown
        ? [`The first ${mostRowsShown} are shown. The Excel and CSV exports list all.`]
        : undefined,
  })
}

/** The options that give the same rule, whoever is in the file when it is analysed. */
function reportFrozenRule({ report, options }: TwoPhaseContext, { cuts, prediction }: Rule): void {
  const frozen = {
    task: 'analyze',
    design: options.design,
    cuts,
    ...(prediction && { tailModel: options.tailModel, cutoffs: prediction.cutoffs }),
    ...(prediction?.bandwidth && { bandwidth: prediction.bandwidth }),
  }
  const cleared = { sizes: null, seed: null, cutSd: null, percentile: null }
  report.actions.push({
    label: 'Set up the analysis with this rule',
    method: 'two-phase',
    options: { ...cleared, ...frozen },
  })
  report.tables.push({
    id: 'frozen-rule',
    title: 'Options for the analysis afterwards',
    columns: [
      { key: 'option', label: 'Option', format: 'text' },
      { key: 'value', label: 'Value', format: 'text' },
    ],
    rows: Object.entries(frozen).map(([option, value]) => ({ cells: { option, value: JSON.stringify(value) } })),
    footnotes: [
      'Keep these in full, with the same random sample, outcome and covariates: the analysis must use the rule that chose the people.',
    ],
  })
}

export function select(context: TwoPhaseContext, cohort: Cohort): void {
  const { report, options, variables } = context
  const { sizes = [0, 0], seed } = options
  if (cohort.randomRows.length === cohort.frame.n)
    throw new InputError(
      `Every row is marked "random" in column ${quoted(variables.sample)}, so there is nobody to choose from. Use the file of the whole cohort.`,
    )
  const rule = ruleOf(context, cohort)
  const samples = cohort.samples.map((name): SampleName => (name === 'random' ? name : ''))
  const replaced = cohort.samples.filter((name, row) => name !== samples[row]).length
  if (replaced > 0)
    report.warn(
      'selection-replaced',
      `${counted(replaced, 'row was', 'rows were')} already marked "low" or "high". The new list ignores those marks. If those people have been measured, analyse the sample instead.`,
      { isSummary: true, fix: { label: 'Analyse the sample', options: { task: 'analyze', sizes: null, seed: null } } },
    )
  const counts = tailNames.map((name, tail) => {
    const eligible = rowsWhere(samples.length, (row) => samples[row] !== 'random' && rule.isEligible(tail, row))
    const free = eligible.filter((row) => samples[row] === '')
    const drawn = new Random(seed, tail).permutation(free.length).subarray(0, sizes[tail])
    for (const k of drawn) samples[free[k]] = name
    if (drawn.length < sizes[tail])
      report.warn(
        'too-few-eligible',
        `The ${name} tail has ${counted(free.length, 'eligible person', 'eligible people')} to draw from, not the ${sizes[tail]} asked for, so all were taken. Loosen the rule to get more.`,
        { isSummary: true },
      )
    return { label: sampleLabels[name], eligible: eligible.length, wanted: sizes[tail], selected: drawn.length }
  })
  const [low, high] = counts
  report.addStatistics({
    eligibleLow: low.eligible,
    eligibleHigh: high.eligible,
    selectedLow: low.selected,
    selectedHigh: high.selected,
  })
  report.tables.push({
    id: 'selection',
    title: 'The second phase',
    columns: [
      { key: 'label', label: 'Sample', format: 'text' },
      { key: 'eligible', label: 'Eligible', format: 'count' },
      { key: 'wanted', label: 'Asked for', format: 'count' },
      { key: 'selected', label: 'Selected', format: 'count' },
    ],
    rows: counts.map((cells) => ({ cells })),
  })
  reportSamples(context, cohort, samples)
  reportRule(context, cohort, rule)
  reportFrozenRule(context, rule)
  reportList(context, cohort, samples, rule)
  report.notes.push(
    report.summary(
      'Export to Excel for the list of people to measure, and for the cohort with their samples marked. Enter their exposures there, and analyse that table with this rule.',
    ),
  )
  report.sentences.push(
    `To a random sample of ${counted(cohort.randomRows.length, 'person', 'people')} we added ${low.selected} and ${high.selected}, drawn at random from those ${describeRule(context, cohort, rule)}.`,
  )
}
