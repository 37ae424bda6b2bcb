import { levelText } from '@shared/format'
import type { Shape } from '@shared/methods/threshold-fields'
import type { ResultTable, TableColumn, TableRow } from '@shared/result'
import type { Place, Search } from '@main/models/threshold/search'
import { edgeFootnote, edgeMark } from './place'
import type { LabelledFit } from './ratios'
import type { Subject } from './subject'

export function searchStatistics({ noThresholdValue, test, step, pair }: Search): Record<string, number | undefined> {
  return {
    noThresholdLogLikelihood: noThresholdValue,
    thresholdTestChiSquare: test.chiSquare,
    thresholdTestP: test.p,
    candidates: step?.candidates,
    searchCriticalValue: step?.criticalValue,
    secondThresholdTestChiSquare: pair?.test.chiSquare,
    secondThresholdTestP: pair?.test.p,
  }
}

/** What a shape is tested against. */
export const nullOf = (shape: Shape): string =>
  shape === 'bend' || shape === 'two-bends' ? 'no threshold' : 'no effect'

const testColumns = (group?: string): TableColumn[] => [
  { key: 'chiSquare', label: 'Largest chi-square', format: 'statistic', group },
  { key: 'p', label: 'p', format: 'p', group },
]

const placeCells = ({ estimate, lower, upper, edge }: Place): TableRow['cells'] => ({
  threshold: { estimate, lower, upper },
  ...(edge && { edge: edgeMark }),
})

function intervalNote(shape: Shape, isCorrected: boolean): string {
  const kind = shape === 'step' ? "likelihood interval for a jump (Siegmund's)" : 'profile likelihood interval'
  const isApproximate = shape === 'flat-below' || shape === 'flat-above' || shape === 'two-bends'
  return (
    `CI, ${kind}, which ${isCorrected ? 'takes the size of the error as known and ' : ''}stops at the ends of the range searched.` +
    (isApproximate ? ' It is approximate, and can be somewhat too narrow.' : '')
  )
}

function testNote(shape: Shape, { step }: Search): string {
  const allowance = step ? `over ${step.candidates} cut-point${step.candidates === 1 ? '' : 's'}` : "(Davies' bound)"
  const caveat = nullOf(shape) === 'no effect' ? ' A straight line would also make it small.' : ''
  return `The p-value allows for the search ${allowance}.${caveat}`
}

/** The thresholds of each fit that searched, with their tests. The first fit is the main one; `heading` stands over their labels. */
export function thresholdTables(
  { level, axis }: Subject,
  fits: readonly LabelledFit[],
  { heading, isCorrected }: { heading: string; isCorrected: boolean },
): ResultTable[] {
  const [{ shape, search }] = fits
  if (!search) return []
  const hasEdge = fits.some((fit) => fit.search?.places.some(({ edge }) => edge))
  const placeColumns: TableColumn[] = [
    { key: 'threshold', label: `Threshold (${levelText(level)} CI)`, format: axis.isDate ? 'date' : 'number' },
    ...(hasEdge ? [{ key: 'edge', label: 'Note', format: 'text' } as const] : []),
  ]
  const edgeNotes = hasEdge ? [edgeFootnote] : []
  const table = { id: 'threshold', isSummary: true }
  if (!search.pair)
    return [
      {
        ...table,
        title: shape === 'step' ? 'The cut-point' : 'The threshold',
        columns: [
          { key: 'label', label: heading, format: 'text' },
          ...placeColumns,
          ...testColumns(`Test of ${nullOf(shape)}`),
        ],
        rows: fits.flatMap(({ label, search: own }) =>
          own ? [{ cells: { label, ...placeCells(own.places[0]), ...own.test } }] : [],
        ),
        footnotes: [`${intervalNote(shape, isCorrected)} ${testNote(shape, search)}`, ...edgeNotes],
      },
    ]
  return [
    {
      ...table,
      title: 'The thresholds',
      columns: [{ key: 'label', label: axis.label, format: 'text' }, ...placeColumns],
      rows: search.places.map((place, k) => ({ cells: { label: k === 0 ? 'First' : 'Second', ...placeCells(place) } })),
      footnotes: [intervalNote(shape, isCorrected), ...edgeNotes],
    },
    {
      id: 'threshold-tests',
      isSummary: true,
      title: 'Tests of the bends',
      columns: [{ key: 'label', label: 'Test', format: 'text' }, ...testColumns()],
      rows: [
        { cells: { label: 'One bend against a straight line', ...search.test } },
        { cells: { label: 'Two bends against one', ...search.pair.test } },
      ],
      footnotes: ["Both p-values allow for the search (Davies' bound)."],
    },
  ]
}
