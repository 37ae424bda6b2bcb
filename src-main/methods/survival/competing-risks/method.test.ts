import { describe, expect, test } from 'vitest'
import { range } from '@main/numerics/matrix'
import { Random } from '@main/numerics/random'
import { analyze, coefficient, reordered, warningCodes } from '@main/testing/analyze'
import { cellText, shownTable } from '@main/testing/cells'
import { warningText } from '@main/testing/examples'
import { expectClose } from '@main/testing/expect'
import { plotPoints, shownPlot } from '@main/testing/plot-points'

const run = (columns, variables = {}, options = {}, rest = {}) =>
  analyze(
    {
      method: 'competing-risks',
      variables: { time: 'time', event: 'end', ...variables },
      options: { cause: 1, ...options },
      ...rest,
    },
    columns,
  )
const numbers = ({ coefficients }) => coefficients.flatMap(({ estimate, se }) => [estimate, se])

const random = new Random(9)
const n = 120
const column = (draw) => range(n).map(draw)
const cohort = {
  time: column(() => 1 + random.integer(20)),
  end: column(() => random.integer(3)),
  arm: column((row) => 'abc'[row % 3]),
  z: column(() => random.normal()),
  site: column(() => random.integer(2)),
}
const model = { group: 'arm', covariates: ['arm', 'z'] }

test('with nobody censored the incidence is the share of the sample', async () => {
  const columns = { time: [0, 2, 3, 4, 5], end: [1, 2, 1, 2, 1] }
  const result = await run(columns, {}, { censored: [], times: [0, 3, 6], interval: 'plain', level: 0.9 })
  const se = Math.sqrt((0.4 * 0.6) / 5)
  const { estimate, upper } = coefficient(result, 'incidence@3')
  expectClose([coefficient(result, 'incidence@0').estimate, estimate, upper], [0.2, 0.4, 0.4 + 1.644853627 * se])
  expect(cellText(result, 'incidence', '6', 'Event of interest (90% CI)')).toBe('Past the end of follow-up')
  expect(result.notes[0]).toBe('Event of interest: end = 1 (3). Competing events: 2 (2). Censored: none.')
  expectClose(plotPoints(result, 'stacked', 'Competing events, on top').at(-1).y, 1)
})

test('nothing depends on row order, the unit of time or the names of the values', async () => {
  const result = await run(cohort, { ...model, strata: ['site'] }, { times: [10] })
  const other = {
    ...cohort,
    time: cohort.time.map((time) => time / 7),
    end: cohort.end.map((end) => ['alive', 'heart', 'other'][end]),
  }
  const changed = await run(
    reordered(other, random.permutation(n)),
    { ...model, strata: ['site'] },
    { cause: 'Heart', censored: 'alive', times: [10 / 7] },
  )
  expectClose(numbers(changed), numbers(result))
  expectClose(changed.statistics.grayChiSquare, result.statistics.grayChiSquare)
  expect(shownPlot(result, 'incidence').test).toEqual({ name: "Gray's test", p: result.statistics.grayP })
})

test('the cause-specific model and its tests are those of Cox regression, which points here', async () => {
  const result = await run(cohort, model, { ties: 'breslow' })
  const variables = { time: 'time', event: 'end' }
  const columns = { end: { event: 1 } }
  const cox = await analyze(
    { method: 'cox', variables: { ...variables, covariates: model.covariates }, columns, options: { ties: 'breslow' } },
    cohort,
  )
  expectClose(
    [
      coefficient(result, 'cause-specific/z').se,
      result.statistics['cause-specific/phP'],
      result.statistics['cause-specific/phP/arm'],
    ],
    [coefficient(cox, 'z').se, cox.statistics.phP, cox.statistics['phP/arm']],
  )
  expect(
    cellText(result, 'effects', 'z', ['Rate among those still event-free (cause-specific HR)', 'HR (95% CI)']),
  ).toBe(cellText(cox, 'effects', 'z', 'HR (95% CI)'))
  const curves = await analyze({ method: 'kaplan-meier', variables, columns }, cohort)
  const offer = { method: 'competing-risks', options: { cause: ['1'] } }
  const pointers = [cox, curves].map(({ warnings }) => warnings.find(({ code }) => code === 'competing-events'))
  expect(pointers).toMatchObject([
    { severity: 'note', fix: offer },
    { severity: 'caution', fix: offer },
  ])
  await expect(analyze({ method: 'kaplan-meier', variables }, cohort)).rejects.toThrow('competing-risks')
})

test('with no competing event it is one minus Kaplan-Meier', async () => {
  const result = await run(cohort, { covariates: ['z'] }, { censored: [0, 2, 7], times: [10] })
  const curves = await analyze(
    {
      method: 'kaplan-meier',
      variables: { time: 'time', event: 'end' },
      columns: { end: { event: 1 } },
      options: { times: [10] },
    },
    cohort,
  )
  const [own, survival] = [coefficient(result, 'incidence@10'), coefficient(curves, 'survival@10')]
  expectClose([own.estimate, own.se], [1 - survival.estimate, survival.se])
  expectClose(coefficient(result, 'fine-gray/z').estimate, coefficient(result, 'cause-specific/z').estimate)
  expect(warningText(result, 'no-competing-events')).toContain('kaplan-meier')
  expect(result.coefficients.filter(({ term }) => term.startsWith('competing'))).toEqual([])
})

test('a later start is the study of those who reach it, with its test', async () => {
  const later = await run(cohort, model, { startAt: 5, times: [10] })
  const filtered = await run(cohort, model, { times: [10] }, { filter: 'time > 5' })
  expectClose([...numbers(later), later.statistics.grayP], [...numbers(filtered), filtered.statistics.grayP])
})

test('a spline and an interaction have their parts in each model', async () => {
  const result = await run(
    cohort,
    { covariates: ['z', 'site', 'arm', 'site:arm'] },
    {},
    { columns: { z: { spline: 3 } } },
  )
  expect(result.statistics).toHaveProperty(['fine-gray/nonLinearityP/z'])
  expect(result.statistics).toHaveProperty(['cause-specific/interactionP/site:arm'])
  for (const parts of [result.tables, result.plots]) expect(new Set(parts.map(({ id }) => id)).size).toBe(parts.length)
})

describe('a cause that is blank for those alive', () => {
  const deaths = {
    ...cohort,
    end: cohort.end.map((end) => [null, 'heart', 'other'][end]),
    died: cohort.end.map((end) => (end ? 'dead' : 'alive')),
  }
  const alive = cohort.end.filter((end) => end === 0).length
  const ofHeart = (columns, variables = {}, options = {}, rest = {}) =>
    run(columns, variables, { cause: 'heart', ...options }, rest)

  test('is never dropped unsaid', async () => {
    await expect(ofHeart(deaths)).rejects.toThrow(`It is blank in ${alive} rows`)
    const { warnings } = await ofHeart(deaths, {}, { censored: [] })
    expect(warnings[0]).toMatchObject({
      code: 'blank-events',
      severity: 'serious',
      fix: { options: { blank: 'censored' } },
    })
  })

  test('is censored by the option, or by the column beside it', async () => {
    const coded = numbers(await run(cohort, model))
    expectClose(numbers(await ofHeart(deaths, model, { blank: 'censored' })), coded)
    expectClose(numbers(await ofHeart(deaths, { ...model, status: 'died' })), coded)
  })

  test('is told from a cause that is unknown', async () => {
    const row = cohort.end.indexOf(2)
    const gap = { ...deaths, end: deaths.end.with(row, null) }
    const result = await ofHeart(gap, { status: 'died' })
    expect(warningText(result, 'unknown-cause')).toContain('1 person had an event by died')
    expect(result.statistics).toMatchObject({ n, censored: alive })
    expect((await ofHeart(gap, { status: 'died' }, { blank: 'missing' })).statistics).toMatchObject({
      n: n - 1,
      censored: alive,
    })
    const code = { columns: { end: { missing: ['unknown'] } } }
    const coded = await ofHeart({ ...deaths, end: deaths.end.with(row, 'unknown') }, {}, { blank: 'censored' }, code)
    expect(coded.statistics).toMatchObject({ n: n - 1, censored: alive })
  })

  test('does not count when the study ended before the death', async () => {
    const columns = {
      from: range(4).map(() => '2000-01-01'),
      to: ['2001-01-01', '2002-01-01', '2005-01-01', '2009-01-01'],
      end: ['heart', 'other', 'heart', 'heart'],
    }
    const steps = [{ step: 'follow-up', name: 'time', from: 'from', to: 'to', unit: 'years', until: '2005-01-01' }]
    const dates = { type: 'date' }
    const typed = ['from', 'to'].map((name) => ({ step: 'column', column: name, settings: dates }))
    const result = await ofHeart(columns, {}, { censored: [] }, { steps: [...typed, ...steps] })
    expect(result.statistics).toMatchObject({ events: 2, competingEvents: 1, censored: 1 })
    expect(warningText(result, 'events-after-end')).toBe(
      '1 person has an event in end but is censored, because the study ended before that event.',
    )
  })
})

describe('mistakes', () => {
  test.each([
    [{}, { cause: 5 }, 'but not "5"'],
    [{}, { censored: [9] }, 'but not "9"'],
    [{}, { censored: [0, 1] }, 'is both the event of interest'],
    [{}, { cause: 0 }, 'Say which of them means censored'],
    [{}, { cause: undefined }, 'options.cause'],
    [{ id: 'site' }, {}, 'use Cox regression (cox)'],
    [{ covariates: ['end'] }, {}, 'has another role too'],
    [{ group: 'z' }, {}, 'each would get a curve'],
    [{}, { startAt: 99 }, 'No one is followed past 99'],
  ])('refusal %j %j', async (variables, options, words) => {
    await expect(run(cohort, variables, options)).rejects.toThrow(words)
  })

  test('split rows are sent to Cox regression', async () => {
    const steps = [{ step: 'split-follow-up', to: 'time', event: 'site', bands: [{ name: 'period', at: [3] }] }]
    await expect(run(cohort, { time: 'stop', entry: 'start' }, {}, { steps })).rejects.toThrow('Follow-up was split')
  })

  test('a group with no event of interest is infinite, and the others are those of the remaining rows', async () => {
    const columns = {
      ...cohort,
      end: cohort.end.map((end, row) => (cohort.arm[row] === 'c' && end === 1 ? 2 : end)).map((end) => end || 2),
    }
    const result = await run(columns, model, { censored: [] })
    expect(warningText(result, 'monotone-likelihood')).toContain(
      'The Fine-Gray model has no finite estimate for arm: c',
    )
    expect(coefficient(result, 'fine-gray/arm=c')).toMatchObject({ estimate: -Infinity, upper: null })
    // With nobody censored the weights are all 1, whoever is left out.
    const rest = await run(columns, model, { censored: [] }, { filter: 'arm != "c"' })
    const [own, other] = [result, rest].map((each) => coefficient(each, 'fine-gray/z'))
    expectClose([own.estimate, own.se], [other.estimate, other.se], 1e-6)
  })

  test('a term that repeats another, and too few events, are named', async () => {
    const result = await run(
      { ...cohort, twice: cohort.z.map((z) => 2 * z) },
      { covariates: ['z', 'twice', 'arm', 'site'] },
      {},
      { filter: 'time < 8' },
    )
    expect(warningCodes(result).filter((code) => code === 'aliased')).toHaveLength(1)
    expect(warningText(result, 'few-events')).toContain('for 4 terms')
  })

  test('an empty risk set before others enter leaves out Fine-Gray, until the start is later', async () => {
    const columns = {
      ...cohort,
      entry: column((row) => (row === 0 ? 0 : 0.8)),
      time: cohort.time.with(0, 0.5),
      end: cohort.end.with(0, 2),
    }
    const result = await run(columns, { entry: 'entry', covariates: ['z'] })
    expect(warningCodes(result)).toContain('thin-early-risk-set')
    const { fix } = result.warnings.find(({ code }) => code === 'estimator-unavailable')
    expect(shownTable(result, 'effects').columns.map(({ label }) => label)).not.toContain('SHR (95% CI)')
    expect(
      coefficient(await run(columns, { entry: 'entry', covariates: ['z'] }, fix.options), 'fine-gray/z').se,
    ).toBeGreaterThan(0)
  })

  test('a row with no follow-up is left out, and groups that never meet get no test', async () => {
    const entered = await run(
      { ...cohort, entry: column((row) => (row === 0 ? cohort.time[0] : 0)) },
      { entry: 'entry' },
    )
    expect(warningText(entered, 'rows-dropped')).toContain('1 row was left out')
    const result = await run({ time: [1, 2, 3, 4], end: [0, 0, 1, 2], arm: ['a', 'a', 'b', 'b'] }, { group: 'arm' })
    expect(warningText(result, 'test-unavailable')).toContain('never at risk beside another')
    expect(result.paragraph).not.toContain('Gray')
  })
})

describe('subgroups', () => {
  test('each has all three ratios, its incidence and its test, as if it were filtered', async () => {
    const result = await run(cohort, model, { times: [10] }, { subgroup: 'site' })
    const alone = await run(cohort, model, { times: [10] }, { filter: 'site == 1' })
    for (const id of ['effects', 'incidence', 'gray'])
      expect(shownTable(result, `site=1/${id}`).rows).toEqual(shownTable(alone, id).rows)
  })

  test.each([{}, { censored: 0 }])('one in which nobody is censored is still shown, with %j', async (options) => {
    const part = cohort.end.map((end, row) => Number(end !== 0 && row < 60))
    const result = await run({ ...cohort, part }, {}, options, { subgroup: 'part' })
    expect(warningCodes(result)).not.toContain('refit-failed')
    expect(result.statistics['part=1/censored']).toBe(0)
  })
})

test("without Gray's test, a model of the group is not spoken of unless it was fitted", async () => {
  const late = { ...cohort, entry: cohort.time.map((time) => time / 4) }
  const text = async (covariates) =>
    warningText(await run(late, { entry: 'entry', group: 'arm', covariates }), 'test-unavailable')
  expect(await text(['z'])).toContain('add arm to the covariates')
  expect(await text(['arm'])).toContain('The Fine-Gray model of arm compares the groups instead')
})

test('an incidence of 0 is shown without limits', async () => {
  const result = await analyze(
    { method: 'competing-risks', variables: { time: 't', event: 'e' }, options: { cause: 1, times: [2] } },
    { t: [1, 3, 4, 5], e: [1, 2, 0, 1] },
  )
  expect(cellText(result, 'incidence', '2', 'Competing events (95% CI)')).toBe('0.0%')
})
