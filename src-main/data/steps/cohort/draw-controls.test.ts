import fs from 'node:fs'
import { expect, test } from 'vitest'
import { InputError } from '@shared/errors'
import { stepSchema } from '@shared/preparation'
import { applyStep } from '@main/data/steps/apply'
import { tableOf } from '@main/data/table-of'
import { Random } from '@main/numerics/random'
import { cellsOf, tableIn } from '@main/testing/data-files'
import { referenceFile } from '@main/testing/reference-data'

const draw = (table, keys) => applyStep(table, stepSchema.parse({ step: 'draw-controls', event: 'ill', ...keys }))

/** Each set as the values of a column, the case first. */
function setsOf(table, name = 'row') {
  const [numbers, isCase, values] = ['matchedSet', 'isCase', name].map((each) => cellsOf(table, each))
  const sets = []
  numbers.forEach((number, k) => {
    expect(isCase[k]).toBe(Number(number !== numbers[k - 1]))
    ;(sets[number - 1] ??= []).push(values[k])
  })
  return sets
}

function cohort(random, n) {
  const whole = (most) => Array.from({ length: n }, () => random.integer(most))
  const from = whole(6)
  const to = whole(8).map((length, row) => from[row] + length + 1)
  const ill = whole(4).map((value, row) => Number(value === 0 || row === 0))
  return {
    row: from.map((_, row) => row),
    from,
    to,
    ill,
    born: whole(4),
    sex: whole(2),
    x: whole(10).map((k) => k / 10),
    y: whole(8),
  }
}

test('on random cohorts, sets hold just what a list of the eligible allows', () => {
  const random = new Random(2)
  const one = (values) => values[random.integer(values.length)]
  let checked = 0
  for (let seed = 1; seed <= 300; seed++) {
    const d = cohort(random, one([12, 40, 90]))
    const isRiskSet = seed % 2 === 0
    const keys = {
      ...(isRiskSet
        ? { from: 'from', to: 'to', origin: one([undefined, 'born']) }
        : { sampling: 'non-cases', index: 'to' }),
      reuse: isRiskSet || one([true, false]),
      match: one([[], ['sex']]),
      within: one([{}, { x: 0.3 }, { x: 0.3, y: 2 }]),
      tooFew: one(['keep', 'drop']),
      seed,
    }
    const controls = one([1, 2, 5, ...(keys.reuse ? ['all'] : [])])
    const most = controls === 'all' ? Infinity : controls
    const least = keys.tooFew === 'drop' && controls !== 'all' ? controls : 1
    const zero = (row) => (keys.origin ? d.born[row] : 0)
    const eligible = (own) =>
      d.row.filter((row) => {
        const time = d.to[own] - zero(own) + zero(row)
        return (
          (isRiskSet ? row !== own && d.from[row] < time && time <= d.to[row] : !d.ill[row]) &&
          keys.match.every((name) => d[name][row] === d[name][own]) &&
          Object.entries(keys.within).every(
            ([name, limit]) => Math.round(10 * Math.abs(d[name][row] - d[name][own])) <= 10 * limit,
          )
        )
      })
    const cases = d.row.filter((row) => d.ill[row])
    const run = () => draw(tableOf(d), { ...keys, controls }).table
    if (cases.every((own) => eligible(own).length < least)) {
      expect(run).toThrow(InputError)
      continue
    }
    const table = run()
    const sets = setsOf(table)
    expect(setsOf(run())).toEqual(sets)
    expect(sets.map(([own]) => own)).toEqual(cases.filter((own) => sets.some(([each]) => each === own)))
    const used = sets.flatMap((set) => set.slice(1))
    if (!keys.reuse) expect(new Set(used).size).toBe(used.length)
    for (const own of cases) {
      const drawn = sets.find(([each]) => each === own)?.slice(1) ?? []
      const allowed = eligible(own)
      expect(drawn).toEqual(allowed.filter((row) => drawn.includes(row)))
      const free = allowed.filter((row) => !used.includes(row)).length
      if (keys.reuse) expect(drawn.length).toBe(allowed.length < least ? 0 : Math.min(most, allowed.length))
      else if (drawn.length < most) expect(free).toBeLessThan(least)
      if (drawn.length > 0) expect(drawn.length >= least && drawn.length <= most).toBe(true)
      checked++
    }
    expect(setsOf(table, 'indexTime')).toEqual(
      sets.map((set) => set.map((row) => d.to[set[0]] - zero(set[0]) + zero(row))),
    )
    expect(table.notes.statistics).toEqual({
      'matching/cases': cases.length,
      'matching/sets': sets.length,
      'matching/incompleteSets': controls === 'all' ? 0 : sets.filter(({ length }) => length <= most).length,
      'matching/unmatchedCases': cases.length - sets.length,
      'matching/controls': used.length,
      'matching/people': new Set(sets.flat()).size,
    })
  }
  expect(checked).toBeGreaterThan(2000)
})

test.each([
  ['by rank', 0],
  ['with some rejections', 10],
  ['with so many rejections that the rest are listed', 120],
])('each eligible person is drawn equally often, future cases included: %s', (_, decoys) => {
  // The case, six eligible people of whom three fall ill later, and decoys that meet one caliper each.
  const row = Array.from({ length: 7 + 2 * decoys }, (__, k) => k)
  const [x, y] = [0, 1].map((side) => row.map((k) => (k >= 7 && k % 2 === side ? 9 : 0)))
  const table = tableOf({ row, x, y, to: row.map((k) => (k === 0 ? 1 : 2)), ill: row.map((k) => Number(k <= 3)) })
  const [seeds, counts] = [600, new Array(7).fill(0)]
  for (let seed = 0; seed < seeds; seed++)
    for (const k of cellsOf(draw(table, { to: 'to', within: { x: 1, y: 1 }, controls: 2, seed }).table, 'row').slice(
      1,
      3,
    ))
      counts[k]++
  expect([counts.length, counts[0]]).toEqual([7, 0])
  const chiSquare = counts.slice(1).reduce((total, count) => total + (count - seeds / 3) ** 2 / (seeds / 3), 0)
  // The 99.9th percentile on 5 degrees of freedom, scaled for drawing 2 of 6 without replacement.
  expect(chiSquare).toBeLessThan(20.5 * 0.8)
})

test('without reuse every case gets a first control before any gets a second, and none is favoured', () => {
  const table = tableOf({ row: [0, 1, 2, 3, 4, 5, 6], ill: [1, 1, 1, 0, 0, 0, 0] })
  const lucky = [0, 0, 0]
  for (let seed = 0; seed < 300; seed++) {
    const sizes = setsOf(draw(table, { sampling: 'non-cases', controls: 3, seed }).table).map(
      ({ length }) => length - 1,
    )
    expect([...sizes].sort()).toEqual([1, 1, 2])
    lucky[sizes.indexOf(2)]++
  }
  expect(Math.min(...lucky)).toBeGreaterThan(70)
})

// Users assay samples on the strength of a draw. If this fails, mend the code: these sets must never change.
test('a seed gives the sets that it gave in every release, whatever other columns there are', async () => {
  const diet = await tableIn(fs.readFileSync(referenceFile('cohort-diet.csv')))
  const common = { event: 'chd', id: 'id', match: ['job'], controls: 3, seed: 1 }
  const draws = [
    { from: 'entered', to: 'left' },
    { from: 'entered', to: 'left', origin: 'born', within: { born: 1500, energy: 0.2 } },
    { sampling: 'non-cases', within: { energy: 0.2, born: 1500 } },
    { sampling: 'non-cases', within: { born: 700 }, tooFew: 'drop' },
  ]
  const setsIn = (table) => draws.map((keys) => setsOf(draw(table, { ...common, ...keys }).table, 'person').join(' '))
  await expect(setsIn(diet).join('\n') + '\n').toMatchFileSnapshot('pinned-draws.txt')
  expect(setsIn({ ...diet, columns: diet.columns.filter(({ name }) => name !== 'height').reverse() })).toEqual(
    setsIn(diet),
  )
})

const small = () =>
  tableOf({
    id: [1, 2, 3, 4, 5, 6],
    to: [1, 2, 3, 4, 5, 9],
    ill: [1, 1, 0, 0, 0, 1],
    age: [50, 51, 52, 54, 70, 52],
    ward: ['a', 'a', 'a', 'a', 'b', 'a'],
  })

test('the summary counts the sets, the people and the distances, and lists the unmatched', () => {
  const { table, summary } = draw(small(), { to: 'to', id: 'id', match: ['ward'], within: { age: 2 }, controls: 3 })
  expect(setsOf(table, 'person')).toEqual([
    [1, 2, 3, 6],
    [2, 3, 6],
  ])
  const [counts, calipers, unmatched] = summary.tables.map(({ rows }) => rows.map(({ cells }) => Object.values(cells)))
  expect(Object.fromEntries(counts)).toEqual({
    'Cases found': 3,
    'Cases without a set': 1,
    'Cases matched': 2,
    'With 3 controls': 1,
    'With 2 controls': 1,
    Controls: 5,
    'Different people among the controls': 3,
    'Used more than once': 2,
    'Became a case then or later': 2,
  })
  expect(calipers).toEqual([['age', '2', 1.4, 2]])
  expect(unmatched[1]).toEqual(['age, mean', '50.5', '52'])
  expect(table.notes.warnings.map(({ code }) => code)).toEqual(['cases-unmatched', 'sets-incomplete'])
  // The unmatched case is still a control, so no person is lost with her row.
  expect(table.filtered).toEqual([
    { reason: 'Case with no control', rows: 1, examples: [small().rowNumbers[5]], people: 0 },
  ])
})

test('matching exactly on a measurement is warned of', () => {
  const row = Array.from({ length: 220 }, (_, k) => k)
  const table = tableOf({ ill: row.map((k) => k % 2), weight: row.map((k) => k >> 1) })
  expect(draw(table, { sampling: 'non-cases', match: ['weight'], controls: 1 }).table.notes.warnings).toMatchObject([
    { code: 'match-too-fine', message: expect.stringContaining('"within"') },
  ])
})

test.each([
  [{}, '("to")'],
  [{ to: 'to', reuse: false }, 'Remove "reuse"'],
  [{ to: 'to', index: 'age' }, '"index" is for'],
  [{ to: 'to', id: 'ward' }, /person "a", and overlap/],
  [{ to: 'to', names: { isCase: 'age' } }, 'names.isCase'],
  [{ to: 'to', within: { ward: 1 } }, 'must hold numbers or dates'],
  [{ to: 'to', match: ['ward'], within: { id: 0.5 } }, '"id" within 0.5, on top of the same "ward"'],
  [{ to: 'to', match: ['id', 'ward'] }, 'must have the same "id". Loosen'],
  [{ to: 'to', controls: 9, tooFew: 'drop' }, 'no case can have 9 controls'],
  [{ sampling: 'non-cases', to: 'to' }, 'biases the odds ratio'],
  [{ sampling: 'non-cases', controls: 'all' }, '"reuse"'],
  [{ sampling: 'non-cases', id: 'ward' }, 'one row for each person'],
])('refuses %j', (keys, message) => expect(() => draw(small(), keys)).toThrow(message))

test('too many rows are counted, and refused in favour of Cox regression', () => {
  const table = tableOf({ to: Array.from({ length: 4000 }, (_, k) => k + 1), ill: new Array(4000).fill(1) })
  expect(() => draw(table, { to: 'to', controls: 'all' })).toThrow(/8,001,999 rows.*"cox"/)
})
