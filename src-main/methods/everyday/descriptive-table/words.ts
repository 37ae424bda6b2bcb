import { counted, grouped, listed } from '@shared/text'
import type { Report } from '@main/results/report'
import type { Layout } from './display'
import type { Tester } from './tests'
import type { NumberVariable, Variable } from './variables'

const numbersIn = (variables: readonly Variable[]): NumberVariable[] =>
  variables.filter((variable) => variable.type !== 'category')

const showsMean = ({ type, shown }: NumberVariable): boolean =>
  type === 'number' && (shown === 'mean' || shown === 'both')
const showsQuartiles = ({ shown }: NumberVariable): boolean => shown === 'median' || shown === 'both'
const labelsOf = (variables: readonly Variable[]): string =>
  listed(
    variables.map(({ label }) => label),
    Infinity,
  )

/** "Welch's t test for age; Pearson's chi-square test for sex and race". Empty if nothing was tested. */
export function testsUsed(variables: readonly Variable[], isBrief: boolean = true): string {
  const tested = variables.filter(({ test }) => test && !Number.isNaN(test.p))
  const names = [...new Set(tested.map(({ test }) => test?.name))]
  if (isBrief && names.length === 1 && tested.length > 1) return names.join('')
  const uses = names.map((name) => ({ name, own: tested.filter(({ test }) => test?.name === name) }))
  const most = Math.max(...uses.map(({ own }) => own.length))
  const usual = isBrief && most > 3 ? uses.find(({ own }) => own.length === most) : undefined
  return [
    ...uses.filter((use) => use !== usual).map(({ name, own }) => `${name} for ${labelsOf(own)}`),
    ...(usual ? [`${usual.name} for the other variables`] : []),
  ].join('; ')
}

/** What the footnote says of the column of p-values. */
export function testsNote(variables: readonly Variable[], { isForJournal }: Layout, tester: Tester): string {
  const tests = testsUsed(variables, isForJournal)
  const isUntested = variables.some(({ test }) => test && Number.isNaN(test.p))
  return [tests && `${tester.lead}: ${tests}.`, isUntested && tester.untested].filter(Boolean).join(' ')
}

/** It explains just what the table shows, but for the tests. */
export function footnoteOf(variables: readonly Variable[], layout: Layout): string {
  const { columns, isForJournal, showsDifference, missing, designDf, spread } = layout
  const numbers = numbersIn(variables)
  const everyone = columns[columns.length - 1].rows.length
  const gaps = variables.flatMap(({ label, summaries }) => {
    const count = everyone - summaries[summaries.length - 1].n
    return count > 0 ? [`${label}, ${grouped(count)}`] : []
  })
  const hasCategory = variables.some(({ type }) => type === 'category')
  return [
    designDf !== undefined && 'Counts are unweighted; all other figures are weighted to the population.',
    numbers.some(showsMean) && (spread === 'se' ? 'SE, design-based standard error.' : 'SD, standard deviation.'),
    designDf === undefined &&
      numbers.some(showsQuartiles) &&
      (isForJournal
        ? 'Quartiles are interpolated as in R (type 7).'
        : 'Quartiles are interpolated as in R (type 7); Stata, SPSS and SAS use other rules by default.'),
    hasCategory && !isForJournal && 'Percentages are of the rows that have a value.',
    hasCategory && isForJournal && gaps.length > 0 && 'Percentages are of those with a known value.',
    missing === 'footnote' && gaps.length > 0 && `Missing values: ${gaps.join('; ')}.`,
    showsDifference &&
      `SMD, absolute standardised difference${columns.length > 3 ? ', averaged over all pairs of groups' : ''}.`,
  ]
    .filter(Boolean)
    .join(' ')
}

const summaryWords = {
  mean: 'the mean and standard deviation',
  median: 'the median and quartiles',
  range: 'the median and range',
  both: 'the mean and standard deviation and by the median and quartiles',
} as const

/** For the methods paragraph. */
export function sentencesOf(
  report: Report,
  variables: readonly Variable[],
  layout: Layout,
  isMatched: boolean,
): string[] {
  const { columns, groupLabel, showsDifference, designDf, spread } = layout
  const isWeighted = designDf !== undefined
  const numbers = numbersIn(variables)
  const wordsOf = ({ type, shown }: NumberVariable): string =>
    (type === 'date' && shown === 'both' ? 'the median, quartiles and range' : summaryWords[shown])
      .replace('standard deviation', spread === 'se' ? 'its standard error' : '$&')
      .replaceAll('the ', isWeighted ? 'the weighted ' : '$&')
  const [commonest, ...others] = [...new Set(numbers.map(wordsOf))]
    .map((words) => ({ words, own: numbers.filter((each) => wordsOf(each) === words) }))
    .sort((a, b) => b.own.length - a.own.length)
  const exceptions = others.map(({ words, own }) => `${labelsOf(own)} by ${words}`).join('; ')
  const kinds = [
    commonest && `continuous variables by ${commonest.words}${exceptions && `, but ${exceptions}`}`,
    variables.some(({ type }) => type === 'category') &&
      `categorical variables by ${isWeighted ? 'unweighted counts and weighted percentages' : 'counts and percentages'}`,
  ].filter(Boolean)
  const hasGaps = variables.some(({ summaries }) => summaries.at(-1)?.n !== columns.at(-1)?.rows.length)
  const tests = testsUsed(variables)
  return [
    `We summarised ${kinds.join(exceptions ? '; and ' : ', and ')}${hasGaps ? ', each among those with a known value' : ''}.`,
    isWeighted && `The design had ${counted(designDf, 'degree')} of freedom for these participants.`,
    showsDifference &&
      report.about(
        ['characteristics#difference', 'standardized-differences'],
        `Groups defined by ${groupLabel} were compared by absolute standardised differences.`,
      ),
    tests &&
      report.about(
        ['characteristics#p'],
        `To test for differences${isMatched ? ' within the matched sets' : ' between the groups'}, we used ${tests}.`,
      ),
  ].filter((sentence): sentence is string => Boolean(sentence))
}
