import { asList } from '@shared/analysis'
import { columnsAsked } from '@shared/contrasts'
import { imputeLabels, imputeSettingsOf } from '@shared/impute'
import {
  type AdjustmentSet,
  type Multiplicity,
  multiplicities,
  repeatLabels,
  rowOrders,
  rowRules,
  termsInRole,
} from '@shared/repeat'
import type { Setting } from '@shared/result'
import { capitalized, counted, listed, uncapitalized } from '@shared/text'
import { groupsOf } from '@main/data/groups'
import { isMissing, rowsWhere } from '@main/data/table'
import { personTimeWords } from '@main/data/units'
import type { Report } from '@main/results/report'
import { eValueFootnote, eValueReference, ratioKindOf } from '@main/engine/contrasts/e-values'
import { effectivenessSentence, eValueSentence } from '@main/engine/contrasts/ratio-tables'
import { trendSentence } from '@main/engine/contrasts/scores'
import { gapsSentence, howImputed, howPooled, imputationReferences } from '@main/engine/impute/words'
import { partsIn } from '@main/engine/refit'
import { type FittedCell, fittedIn, type Pair, type Sheet } from './cell'
import { abbreviationsIn, hasNamelessOutcome, labelsText, nameOfSet, notEstimable } from './layout'
import { columnsIn } from './plan'
import { rangeText } from './rows'
import { familyOf, outcomeLabel, type Study } from './study'
import { failuresOf } from './warnings'

const mostListed = 12

const corrections: Record<Exclude<Multiplicity, 'none'>, { name: string; reference: string }> = {
  holm: {
    name: "Holm's method",
    reference:
      'Holm S (1979). A simple sequentially rejective multiple test procedure. Scandinavian Journal of Statistics 6, 65-70.',
  },
  'benjamini-hochberg': {
    name: 'the Benjamini-Hochberg method',
    reference:
      'Benjamini Y, Hochberg Y (1995). Controlling the false discovery rate: a practical and powerful approach to multiple testing. Journal of the Royal Statistical Society B 57, 289-300.',
  },
  'benjamini-yekutieli': {
    name: 'the Benjamini-Yekutieli method',
    reference:
      'Benjamini Y, Yekutieli D (2001). The control of the false discovery rate in multiple testing under dependency. Annals of Statistics 29, 1165-1188.',
  },
}

function correctionOf({ analysis }: Study): (typeof corrections)['holm'] | undefined {
  const { multiplicity = 'none' } = analysis.repeat
  return multiplicity === 'none' ? undefined : corrections[multiplicity]
}

const unique = (texts: readonly string[]): string[] => [...new Set(texts)]

/** Within a subgroup, its own column adjusts for nothing. */
function adjustersOf({ analysis, method, table, frame, isTwoByTwo }: Study, set: AdjustmentSet, sheet?: Sheet): string {
  const ofOtherRoles = Object.entries(analysis.variables ?? {}).flatMap(([role, terms]) =>
    role !== 'covariates' && (method.roles[role].accepts === 'terms' || (isTwoByTwo && role === 'strata')) ? terms : [],
  )
  const labels = (set.isCrude ? [] : [...set.covariates, ...ofOtherRoles]).map((term) =>
    partsIn(table, term)
      .filter((part) => part !== sheet?.subgroup?.modifier)
      .map((part) => frame.label(part) + (frame.column(part).spline === undefined ? '' : ' (as a spline)'))
      .join(' × '),
  )
  return listed(unique(labels.filter(Boolean)), Infinity)
}

const isOwnAdjuster = ({ analysis, sets }: Study): boolean =>
  sets.some(({ covariates }) => covariates.some((name) => analysis.repeat.exposures.includes(name)))

export function adjustmentNote(study: Study, sheet: Sheet): string {
  const ofSets = study.sets.flatMap((set, k) => {
    const [name, adjusters] = [nameOfSet(study, k), adjustersOf(study, set, sheet)]
    if (set.isCrude || (name === undefined && !adjusters)) return []
    const text = adjusters ? `adjusted for ${adjusters}.` : 'not adjusted.'
    return set.name === undefined ? capitalized(text) : `${name}: ${text}`
  })
  const isSeveral = study.analysis.repeat.exposures.length > 1 && !study.isTwoByTwo
  const alone = `Each exposure has a model of its own${isOwnAdjuster(study) ? ', and is not adjusted for itself' : ''}.`
  return [...ofSets, ...(isSeveral ? [alone] : [])].join(' ')
}

const isInfinite = ({ lines }: FittedCell): boolean =>
  lines.some(({ value }) => Math.abs(value?.estimate ?? 0) === Infinity)

/** The heading of the column can name only one known unit. */
function timeNote({ analysis, outcomes, found, frame }: Study): string | false {
  if (analysis.variables?.subcohort || fittedIn(found).every(({ total }) => total.personTime === undefined))
    return false
  const times = unique(outcomes.flatMap(({ variables }) => asList(variables.time)))
  const units = new Set(times.map((name) => personTimeWords(frame.column(name))))
  const isNamed = units.size <= 1 && !units.has(undefined)
  return (
    !isNamed &&
    `Person-time is in the units of ${listed(
      times.map((name) => frame.label(name)),
      mostListed,
      'or',
    )}.`
  )
}

function readingNotes(study: Study, { pairs }: Sheet): (string | false)[] {
  const { isTwoByTwo, frame, analysis } = study
  if (isTwoByTwo) return []
  const fitted = pairs.filter((pair) => fittedIn([pair]).length > 0)
  const numbers = fitted
    .filter((pair) => fittedIn([pair])[0].levels.length === 0)
    .map(({ exposure }) => frame.column(exposure))
  const isBare = ({ name, spline }: (typeof numbers)[number]): boolean =>
    spline === undefined &&
    fitted.some(
      (pair) =>
        pair.exposure === name && fittedIn([pair])[0].lines[0].label === frame.label(name) && !frame.column(name).unit,
    )
  return [
    numbers.some(isBare) && 'The effect of a number is for an increase of one unit, unless stated.',
    numbers.some(({ spline }) => spline !== undefined) &&
      'Values of a spline are percentiles, compared with the median (Wald limits).',
    timeNote(study),
    Boolean(analysis.survey) && 'Counts are not weighted.',
    fittedIn(pairs).some(({ about }) => about.imputations) &&
      'Missing values were imputed. Counts by level are of those whose level was recorded.',
  ]
}

function testNotes(study: Study, sheet: Sheet, showsP: boolean): (string | false)[] {
  const cells = fittedIn(sheet.pairs)
  const correction = correctionOf(study)
  const sizes = study.sets.map((_, set) => familyOf(sheet, set).length)
  const isJoint = ({ lines }: FittedCell): boolean => lines.filter(({ value }) => value).length > 1
  const family =
    new Set(sizes).size === 1
      ? `${counted(sizes[0], 'test')}${sizes.length > 1 ? ' in each model' : ''}`
      : `the tests of each model (${listed(sizes)})`
  const ofRegression = showsP && !study.isTwoByTwo
  return [
    ofRegression && cells.some(isJoint) && 'p is from the Wald test of all levels of an exposure together.',
    ofRegression &&
      cells.some((cell) => isInfinite(cell) && cell.p !== undefined) &&
      `Beside an estimate of ${study.about.measure.scale === 'ratio' ? '0 or ' : ''}∞, p is from the likelihood ratio test.`,
    correction !== undefined &&
      `Adjusted p allows for ${family}, by ${correction.name}; confidence limits${cells.some(({ trend }) => trend) ? ' and p for trend' : ''} are not adjusted.`,
  ]
}

/** Medians may differ a little between the models of an exposure. Then only their kind is given. */
export function trendNote(study: Study, { pairs }: Sheet): string {
  const notes = unique(pairs.map(({ exposure }) => exposure)).flatMap((exposure) => {
    const trends = fittedIn(pairs.filter((pair) => pair.exposure === exposure)).flatMap(({ trend }) => trend ?? [])
    if (trends.length === 0) return []
    const isOne = unique(trends.map(({ scores }) => scores)).length === 1 && trends[0].how !== 'their ranks'
    return isOne ? trends[0].scores : `The levels of ${study.frame.label(exposure)} were scored by ${trends[0].how}.`
  })
  if (notes.length === 0) return ''
  const scores = notes.every((note) => note.endsWith('their ranks.')) ? ['Levels were scored by their ranks.'] : notes
  return ['p for trend is from a model with a score in place of the levels.', ...scores].join(' ')
}

const hasEValues = ({ analysis }: Study): boolean =>
  columnsAsked(analysis.contrasts?.eValues, analysis.repeat.exposures).length > 0

const mostSized = 5

/** "315 for Smoking and Sex; 239 for Weight", where the exposures are few and all the models of each have one size. */
function sizesByExposure(study: Study, pairs: readonly Pair[]): string | undefined {
  if (study.isTwoByTwo || study.outcomes.length > 1 || pairs.length > mostSized) return undefined
  const bySize = new Map<number, string[]>()
  for (const pair of pairs) {
    const [size, other] = new Set(fittedIn([pair]).map(({ people }) => people))
    if (other !== undefined) return undefined
    if (size !== undefined) bySize.set(size, [...(bySize.get(size) ?? []), pair.exposure])
  }
  return [...bySize]
    .map(([size, names]) => `${rangeText([size])} for ${labelsText(study, names, mostSized)}`)
    .join('; ')
}

function rowsText(study: Study, { pairs }: Sheet): string {
  const sizes = fittedIn(pairs).map(({ people }) => people)
  if (sizes.length === 0) return ''
  if (unique(sizes.map(String)).length === 1) return `n = ${rangeText(sizes)}.`
  const { sets, isTwoByTwo, analysis } = study
  const range = `n ranges ${rangeText(sizes)}`
  const named = sizesByExposure(study, pairs)
  if (named) return `${sets.length > 1 ? 'In every model, ' : ''}n = ${named}.`
  if (isTwoByTwo) return `Each row is of those whose exposure and outcome were known; ${range}.`
  const isSame = sets.length > 1 && analysis.repeat.rows !== 'each-model'
  return `${range}${isSame ? ', and is the same in all models of an exposure' : ''}.`
}

export function footnotesOf(study: Study, sheet: Sheet, showsP: boolean): string[] {
  const { about, analysis } = study
  const failures = [...failuresOf(study, [sheet], { pairs: [] })]
  const paragraphs = [
    [abbreviationsIn(study), `From ${about.how}.`, rowsText(study, sheet), ...readingNotes(study, sheet)],
    [adjustmentNote(study, sheet)],
    [trendNote(study, sheet), ...testNotes(study, sheet, showsP)],
    [hasEValues(study) && eValueFootnote(about.measure, ratioKindOf(about.measure, analysis.contrasts?.rareOutcome))],
    unique(fittedIn(sheet.pairs).flatMap((cell) => cell.about.caveats)).slice(0, 3),
    ...failures.map(([reason, names]) => [`${notEstimable}: ${listed(names, mostListed)}. ${reason}`]),
  ]
  return paragraphs.map((sentences) => sentences.filter(Boolean).join(' ')).filter(Boolean)
}

function adjustmentSentence(study: Study): string | false {
  const clauses = study.sets.flatMap((set) => {
    const adjusters = adjustersOf(study, set)
    if (set.isCrude || (set.name === undefined && !adjusters)) return []
    if (set.name === undefined) return `estimates were adjusted for ${adjusters}`
    return `${set.name} was ${adjusters ? `adjusted for ${adjusters}` : 'not adjusted'}`
  })
  const crude = study.analysis.crude ? ' Crude estimates came from models with the exposure alone.' : ''
  const own = isOwnAdjuster(study) ? ' No exposure was adjusted for itself.' : ''
  return clauses.length > 0 && `${capitalized(clauses.join('; '))}.${own}${crude}`
}

function peopleSentence(study: Study): string | false {
  const { analysis, sets, found, isTwoByTwo } = study
  const sizes = fittedIn(found).map(({ people }) => people)
  if (new Set(sizes).size === 1) return false
  const whose = isTwoByTwo
    ? 'Each exposure was analysed among those for whom it and the outcome were known'
    : sets.length > 1 && analysis.repeat.rows !== 'each-model' && !analysis.impute
      ? 'All models of an exposure included the same people, those with complete data for all of these models'
      : `Each model included those with ${analysis.impute ? 'a known outcome' : 'complete data for it'}`
  const inSets = asList(analysis.variables?.set).length > 0 ? ', less any set left without a case or a control' : ''
  const named = sizesByExposure(study, found)
  return named ? `${whose}${inSets}: ${named}.` : `${whose}${inSets} (${rangeText(sizes)} people).`
}

/** The incomplete columns of the models, if they are few. */
function gapsText({ method, analysis, table, frame }: Study): string {
  const incomplete = frame.incomplete(columnsIn(table, termsInRole(method, analysis, 'covariates')))
  const shares = incomplete.map((name) => {
    const count = rowsWhere(frame.n, (row) => isMissing(frame.column(name), row)).length
    return { label: frame.label(name), share: count / frame.n }
  })
  return shares.length > 0 && shares.length <= mostListed ? `${gapsSentence(shares)} ` : ''
}

function imputationSentence(study: Study): string | false {
  const { analysis, found, sets, outcomes } = study
  const counts = fittedIn(found).flatMap(({ about }) => about.imputations ?? [])
  if (counts.length === 0) return false
  if (imputeSettingsOf(analysis)?.column !== undefined)
    return `We used ${rangeText(counts)} imputations that had been made beforehand. ${howPooled}`
  return (
    `${gapsText(study)}${howImputed} We made ${rangeText(counts)} imputations for each ` +
    `${outcomes.length > 1 ? 'pair of exposure and outcome' : 'exposure'} that needed them${sets.length > 1 ? ', under the model that held all the covariates' : ''}. ${howPooled}`
  )
}

/** Of the fullest model, if it holds everybody. */
function matchingSentence({ analysis, outcomes, found, frame }: Study): string | false {
  const set = asList(analysis.variables?.set)
  const whole = fittedIn(found).find(({ people }) => people === frame.n)?.total
  if (set.length === 0 || outcomes.length > 1 || whole?.events === undefined || whole.people !== frame.n) return false
  const sets = groupsOf(set.map((name) => frame.column(name))).count
  return `There were ${counted(whole.events, 'case')} and ${counted(whole.people - whole.events, 'control')}, in ${counted(sets, 'matched set')}.`
}

function questionSentences(study: Study): (string | false)[] {
  const { analysis, found, about } = study
  const trends = found.flatMap((pair) => fittedIn([pair]).flatMap(({ trend }) => (trend ? { ...trend, ...pair } : [])))
  const sentenceOf = (how: string): string => {
    const names = unique(trends.filter((each) => each.how === how).map(({ exposure }) => exposure))
    return trendSentence(labelsText(study, names, mostListed), how)
  }
  return [
    ...unique(trends.map(({ how }) => how)).map(sentenceOf),
    columnsAsked(analysis.contrasts?.effectiveness, analysis.repeat.exposures).length > 0 &&
      effectivenessSentence(about.measure.name.toLowerCase()),
    hasEValues(study) && eValueSentence(about, ratioKindOf(about.measure, analysis.contrasts?.rareOutcome)),
  ]
}

/** The methods paragraph, with its references. */
export function describeStudy(report: Report, study: Study): void {
  const { analysis, about, outcomes, found, isTwoByTwo } = study
  const { exposures } = analysis.repeat
  const ofOutcomes =
    outcomes.length > mostListed
      ? counted(outcomes.length, 'outcome')
      : listed(
          outcomes.map((_, k) => outcomeLabel(study, k)),
          mostListed,
        )
  const ofExposures =
    exposures.length > mostListed ? counted(exposures.length, 'exposure') : labelsText(study, exposures, mostListed)
  const alone = exposures.length > 1 ? ', one at a time' : ''
  const correction = correctionOf(study)
  const modifiers = asList(analysis.subgroup)
  const isTested = found.some(({ modified }) => modified.some((each) => each?.tests.some(Boolean)))
  const imputation = imputationSentence(study)
  const sentences = [
    `We estimated ${isTwoByTwo && about.measure.abbreviation !== 'OR' ? 'attack rates and ' : ''}${uncapitalized(about.measure.name)}s${hasNamelessOutcome(study) ? '' : ` of ${ofOutcomes}`} for ${ofExposures}${alone}, using ${about.how}.`,
    adjustmentSentence(study),
    ...about.sentences,
  ]
  const further = [
    ...questionSentences(study),
    correction &&
      `P-values were adjusted for multiple testing by ${correction.name}, over all ${outcomes.length > 1 ? 'exposures and outcomes' : 'exposures'}${study.sets.length > 1 ? ' within each model' : ''}.`,
    modifiers.length > 0 &&
      `The analyses were repeated within each level of ${labelsText(study, modifiers, mostListed)}${isTested ? ', and interaction with each exposure was assessed by a Wald test' : ''}.`,
  ]
  const said = (some: (string | false | undefined)[]): string[] => some.filter((each) => typeof each === 'string')
  report.say('data', ...said([matchingSentence(study)]))
  report.say('model', ...said(sentences))
  report.say('missing', ...said([peopleSentence(study), imputation]))
  report.say('further', ...said(further))
  report.references.push(
    ...about.references,
    ...(imputation ? imputationReferences({ sampled: imputeSettingsOf(analysis)?.column === undefined }) : []),
    ...(hasEValues(study) ? [eValueReference] : []),
    ...(correction ? [correction.reference] : []),
  )
}

export function settingsOfStudy({ analysis, outcomes, order, method }: Study): Setting[] {
  const {
    exposures,
    models = [],
    outcomes: listedOutcomes,
    rows = 'same-across-models',
    multiplicity = 'none',
  } = analysis.repeat
  const rolesOf = ({ variables }: Study['outcomes'][number]): string =>
    ['outcome', 'event', 'time', 'entry', 'trials']
      .flatMap((role) => asList(variables[role]).map((name) => `${method.roles[role].label}: ${name}`))
      .join('; ')
  return [
    { label: repeatLabels.exposures, value: listed(exposures, mostListed) },
    ...(listedOutcomes?.length ? outcomes.map((each, k) => ({ label: `Outcome ${k + 1}`, value: rolesOf(each) })) : []),
    ...models.map(({ name, covariates = [] }) => ({
      label: `${name} adds`,
      value: covariates.join(', ') || 'Nothing',
    })),
    ...(analysis.crude ? [{ label: 'Crude beside adjusted', value: 'Yes' }] : []),
    ...(analysis.impute ? [{ label: imputeLabels.tick, value: 'Yes' }] : []),
    ...(analysis.subgroup ? [{ label: 'Subgroups', value: asList(analysis.subgroup).join(', ') }] : []),
    { label: repeatLabels.rows, value: rowRules[rows] },
    { label: repeatLabels.multiplicity, value: multiplicities[multiplicity] },
    { label: repeatLabels.order, value: rowOrders[order] },
  ]
}
