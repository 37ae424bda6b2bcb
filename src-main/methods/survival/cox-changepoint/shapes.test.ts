import { expect, test } from 'vitest'
import { effects, shapedStudy } from '../../../../bench/designs/thresholds'
import { thresholdCohort } from '../../../../bench/simulations/cox-changepoint'
import { formOf, problemsOf, startingOptions, withOption, withoutHidden } from '@shared/methods/form'
import { coxChangepoint } from '@shared/methods/survival/cox-changepoint'
import { Random } from '@main/numerics/random'
import { analyze, coefficient, warningCodes } from '@main/testing/analyze'
import { cellValue } from '@main/testing/cells'
import { warningText } from '@main/testing/examples'
import { expectClose } from '@main/testing/expect'
import { plotPoints } from '@main/testing/plot-points'

const { analysis, columns } = shapedStudy('cohort', 200, new Random(1), effects.step, {})
const family = columns.x.map((_, row) => row >> 2)
const run = (options: object, variables: object = {}, more: object = {}) =>
  analyze(
    { ...analysis, variables: { ...analysis.variables, ...variables }, options: { ...options } },
    { ...columns, family, ...more },
  )
const followUp = { time: 'time', event: 'event' }

test('two known bends with clusters are the Cox fit of their columns', async () => {
  const result = await run({ shape: 'two-bends', threshold: -0.5, secondThreshold: 0.5 }, { cluster: 'family' })
  const within = (low: number, high: number) => columns.x.map((x) => Math.min(high, Math.max(low, x)))
  const ordinary = await analyze(
    { method: 'cox', variables: { ...followUp, cluster: 'family', covariates: ['below', 'between', 'above', 'z'] } },
    { ...columns, family, below: within(-9, -0.5), between: within(-0.5, 0.5), above: within(0.5, 9) },
  )
  const [own, theirs] = [coefficient(result, '(Slope between)'), coefficient(ordinary, 'between')]
  expectClose(
    [own.estimate, own.se, result.statistics.concordance],
    [theirs.estimate, theirs.se, ordinary.statistics.concordance],
    1e-7,
  )
  expect(warningCodes(result)).not.toContain('search-ignores-clusters')
  expect(warningText(await run({ shape: 'step' }, { cluster: 'family' }), 'search-ignores-clusters')).toContain(
    'as independent',
  )
})

test("a step shows its two groups' survival and counts, and its label divides the rows as it does", async () => {
  const result = await run({ shape: 'step' })
  const cut = coefficient(result, '(Threshold)').estimate
  const label = String(result.effects?.lines[1].label)
  const shown = Number(label.split(' ')[2])
  const high = columns.x.map((x) => Number(x > cut))
  expect(columns.x.map((x) => Number(x > shown))).toEqual(high)
  expect(cellValue(result, 'effects', label, 'Events')).toBe(
    high.filter((isHigh, row) => isHigh && columns.event[row]).length,
  )
  const curves = await analyze(
    { method: 'kaplan-meier', variables: { ...followUp, group: 'high' } },
    { ...columns, high },
  )
  const heights = (points) => points.map(({ x, y }) => [x, y])
  expect(heights(plotPoints(result, 'survival', `Above ${shown}`))).toEqual(
    heights(plotPoints(curves, 'survival', '1')),
  )
  expect(warningText(result, 'cut-point-optimistic')).not.toContain('under 50')
})

test.each(['naive', 'rc2', 'rr1', 'mpple'])(
  'under %s a group with no events has a ratio of 0, and the slopes stand',
  async (estimator) => {
    const spared = columns.event.map((event, row) => Number(event === 0 && row < 40))
    const variables = { exposure: [], surrogate: 'x', covariates: ['z', 'spared'] }
    const result = await run({ estimator, threshold: 0, errorVariance: 0.1 }, variables, { spared })
    expect(warningText(result, 'monotone-likelihood')).toContain('no finite hazard ratio for "spared".')
    expect(coefficient(result, 'spared').estimate).toBe(-Infinity)
    expect(coefficient(result, '(Slope change)').se).toBeLessThan(1)
  },
)

test('a new form takes the correction that suits the event rate, and a file keeps RR1', async () => {
  const chosen = async (eventShare: number, options: object) => {
    const study = thresholdCohort(300, new Random(1), 0.9, { ...options }, { eventShare })
    const result = await analyze(study.analysis, study.columns)
    return [
      result.settings.find(({ label }) => label === 'Estimator')?.value,
      warningCodes(result).includes('common-event'),
    ]
  }
  const fresh = { ...startingOptions(coxChangepoint), measurement: 'surrogate' }
  expect(await chosen(0.5, fresh)).toEqual(['For a common event (MPPLE)', false])
  expect(await chosen(0.09, fresh)).toEqual(['Induced risk (RR1)', false])
  expect(await chosen(0.5, {})).toEqual(['Induced risk (RR1)', true])
})

test('the exposure moves with the answer to how it was measured, and what describes the error waits', () => {
  const fresh = {
    variables: { ...followUp, exposure: 'x' },
    options: { ...startingOptions(coxChangepoint), errorVariance: 1 },
  }
  expect(withoutHidden(coxChangepoint, fresh).entries.options).toEqual({ measurement: 'exposure', adjusters: 'apart' })
  const repeated = withOption(coxChangepoint, fresh, 'measurement', 'replicates')
  expect(repeated.variables).toEqual({ ...followUp, replicates: ['x'] })
  expect(withoutHidden(coxChangepoint, repeated).hidden).toEqual([])
})

test('an entry of 0.1.0 loses nothing, shows as it was meant, and is refused as it was', () => {
  const old = {
    variables: { ...followUp, surrogate: 'x' },
    options: { slopeBelow: 'zero', errorVariance: 1, compare: [] },
  }
  expect(withoutHidden(coxChangepoint, old).entries).toEqual(old)
  expect(['measurement', 'shape'].map(formOf(coxChangepoint, old).option)).toEqual(['surrogate', 'flat-below'])
  expect(withOption(coxChangepoint, old, 'shape', 'bend').options).toEqual({
    shape: 'bend',
    errorVariance: 1,
    compare: [],
  })
  const problem = (variables: object, options: object) =>
    problemsOf(coxChangepoint, { variables: { ...followUp, ...variables }, options: { ...options } })[0]?.message
  expect(problem({ exposure: 'x', surrogate: 'w' }, {})).toMatch(/exactly one way/)
  expect(problem({ exposure: 'x' }, { errorVariance: 1 })).toMatch(/needs no correction/)
  expect(problem({ exposure: 'x' }, { slopeBelow: 'zero', shape: 'bend' })).toMatch(/slopeBelow/)
  expect(problem({ surrogate: 'x' }, { compareShapes: true })).toMatch(/compareShapes.*exposure/)
})
