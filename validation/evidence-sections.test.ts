import { version } from '@shared/version'
import { expect, test } from 'vitest'
import { markdownTable, sectionIn, tableRows, withEvidenceOf, withSection } from '../bench/pages'
import { isCurrent, simulationSection } from '../bench/simulation-section'
import * as timings from '../bench/timing-section'
import { agreementSection, validationSection } from '../bench/validation-section'

const page = '# Cox\n\nWords.\n\n## Use\n\nMore.\n\n## Validation\n\nCases.\n\n## Timings\n\nSeconds.\n'

test('a program rewrites its own section and keeps the rest', () => {
  expect(withSection(page, 'Validation', 'New.')).toBe(page.replace('Cases.', 'New.'))
  expect(withSection(page, 'Simulations', 'Runs.')).toBe(
    page.replace('## Timings', '## Simulations\n\nRuns.\n\n## Timings'),
  )
  expect(sectionIn(page, 'Timings')).toBe('Seconds.')
  expect(sectionIn(page, 'Simulations')).toBe('')
})

test('new help keeps the evidence', () => {
  expect(withEvidenceOf(page, '# Cox\n\nOther words.\n')).toBe(
    '# Cox\n\nOther words.\n\n## Validation\n\nCases.\n\n## Timings\n\nSeconds.\n',
  )
})

test('a table is read as it was written', () => {
  const rows = [['P(a | b)', '', '3']]
  expect(tableRows(`Before.\n\n${markdownTable(['A', 'B', 'C'], rows)}`)).toEqual(rows)
})

test('simulating one design keeps the figures and versions of the others', () => {
  const block = (name, by) => `**${name}.** 500 data sets. Measured with Riskset ${by}.\n\n| 95.0 |`
  const former = [block('A', '0.1.0'), block('B', '0.1.0'), block('Renamed', '0.1.0')].join('\n\n')
  const designs = [{ name: 'A' }, { name: 'B' }, { name: 'C' }]
  const section = simulationSection('cox', designs, former, [block('B', version)])
  expect(section).toContain([block('A', '0.1.0'), block('B', version), block('Renamed', '0.1.0')].join('\n\n'))
  expect(designs.map((design) => isCurrent(section, design))).toEqual([false, true, false])
  expect(simulationSection('cox', designs, section, [block('C', version)])).not.toContain('Renamed')
})

test('a remark is reworded, added or taken out, and the figures stay', () => {
  const figures = '**A.** 500 data sets. Measured with Riskset 0.1.0.\n\n| 95.0 |\n| 94.0 |\n\n| 5.0 |'
  const written = (former, remark) =>
    simulationSection('cox', [{ name: 'A', remark }], former, []).split('columns.\n\n')[1]
  expect(written(figures, 'It holds.')).toBe(`${figures}\n\nIt holds.`)
  expect(written(`${figures}\n\nIt holds.`, 'It covers.')).toBe(`${figures}\n\nIt covers.`)
  expect(written(`${figures}\n\nIt holds.`, undefined)).toBe(figures)
})

test('a shortened benchmark says so, and does not pass for a whole one', () => {
  const workloads = [{ name: 'Fit' }]
  const short = { 'no-peers': true, 'no-tenfold': true }
  const section = timings.timingSection('cox', [['Fit', '100 rows', '0.10', '', '', '60', '']], short)
  expect(section).toContain('R was not timed in this run. The tenfold sizes were left out of this run.')
  expect(timings.isCurrent(section, workloads, short)).toBe(true)
  expect(timings.isCurrent(section, workloads, {})).toBe(false)
  expect(timings.isCurrent(section, [...workloads, { name: 'New' }], short)).toBe(false)
  expect(timings.isCurrent(section.replace(version, '0.1.0'), workloads, short)).toBe(false)
})

test('the summary counts failures, and names the methods with no outside check', () => {
  const cox = [
    ['A', 'Established program: R', '1000', '8'],
    ['B', 'Established program: R', '5', '10'],
    ['C', 'Separate implementation: R', '5', '**fails**'],
  ]
  const summary = agreementSection(
    new Map([
      ['cox', validationSection('cox', cox)],
      ['family-em', validationSection('family-em', [['D', 'Separate implementation: R', '2', '4']])],
      ['glm', ''],
    ]),
  )
  expect(summary).toContain('3 of 4 cases hold, with 1,012 values')
  expect(summary).toContain('only a separate implementation: `family-em`.')
  expect(summary).toContain('No case is recorded for `glm`.')
  expect(tableRows(summary)[0]).toEqual(['[`cox`](methods/cox.md#validation)', '3', '8 to 10', '', ''])
})
