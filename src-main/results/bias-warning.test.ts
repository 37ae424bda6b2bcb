import { expect, test } from 'vitest'
import { surrogateCohort } from '../../bench/simulations/cox-missing-covariate'
import { validationCohort } from '../../bench/simulations/cox-validation'
import { oddsCohort } from '../../bench/simulations/proportional-odds-survival'
import { Random } from '@main/numerics/random'
import { analyze, warningCodes } from '@main/testing/analyze'

const calibration = { estimator: 'regression-calibration', compare: [] }
const isWarned = async ({ analysis, columns }) =>
  warningCodes(await analyze(analysis, columns)).includes('calibration-biased')

test('regression calibration in a Cox model is flagged for a common event, and not for a rare one', async () => {
  expect(await isWarned(surrogateCohort(600, new Random(1), calibration))).toBe(true)
  expect(await isWarned(validationCohort(2000, new Random(1), calibration, 55))).toBe(true)
  expect(await isWarned(validationCohort(2000, new Random(1), calibration))).toBe(false)
})

test('regression calibration of proportional odds is flagged once the study is large enough for its bias to show', async () => {
  expect(await isWarned(oddsCohort(2000, new Random(1), calibration))).toBe(true)
  expect(await isWarned(oddsCohort(100, new Random(1), calibration))).toBe(false)
})
