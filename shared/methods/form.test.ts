import { expect, test } from 'vitest'
import { methodOf } from './catalog'
import { withRole } from './form'

test('the predictors of a partly missing exposure start with the covariates, and keep up with them', () => {
  const method = methodOf('matched-missing-exposure')
  const started = withRole(method, { covariates: ['gall'] }, 'exposureCovariates', ['age'])
  expect(started.exposureCovariates).toEqual(['gall', 'age'])
  expect(withRole(method, started, 'covariates', ['gall', 'est']).exposureCovariates).toEqual(['gall', 'age', 'est'])
  expect(withRole(method, started, 'exposureCovariates', ['age']).exposureCovariates).toEqual(['age'])
  expect(withRole(method, started, 'exposureCovariates', [])).toEqual({ covariates: ['gall'] })
  expect(withRole(method, {}, 'covariates', ['gall'])).toEqual({ covariates: ['gall'] })
})
