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

test('an interaction with the exposure gives the predictors its other part, and leaves with the exposure', () => {
  const method = methodOf('matched-missing-exposure')
  const change = (given, role, terms) => withRole(method, given, role, terms, (name) => name === 'LDL:HDL')
  const modified = { exposure: 'HDL', covariates: ['LDL:HDL', 'HDL:age'] }
  expect(change(modified, 'exposureCovariates', ['sex']).exposureCovariates).toEqual(['LDL:HDL', 'age', 'sex'])
  const listed = { exposure: 'HDL', covariates: ['sex'], exposureCovariates: ['sex'] }
  expect(change(listed, 'covariates', ['sex', 'sex:HDL']).exposureCovariates).toEqual(['sex'])
  expect(change(modified, 'exposure', ['BMI'])).toEqual({ exposure: 'BMI', covariates: ['LDL:HDL'] })
  expect(change(modified, 'exposure', [])).toEqual({ covariates: ['LDL:HDL'] })
})
