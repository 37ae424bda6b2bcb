import { asList } from '@shared/analysis'
import { Frame } from '@main/data/frame'
import { labelsOf } from '@main/data/labels'
import type { Column, Table } from '@main/data/table'
import { coefficientsOf, type FittedModel, positionsOf } from '@main/models/fitted/fitted-model'
import { heterogeneityOf } from '@main/models/fitted/heterogeneity'
import type { Runner } from '@main/models/task'
import { waldTest } from '@main/results/contrasts'
import { chiSquareTest, type Test } from '@main/results/tables'
import type { CheckedAnalysis } from './check'
import { regressionOf } from './estimate'
import type { Outcome } from './fit'
import { orReason, plainCovariates } from './refit'
import { fitVariant } from './variant'

/** By covariate: the test that its effect is the same in all subgroups, if there is one. */
export interface InteractionTests {
  byCovariate: Map<string, Test | undefined>
  /** It completes "The Wald test of interaction is for all levels of a variable together, ". */
  how: string
}

export const ofOwnEstimates = 'from the estimates of the subgroups shown'

const asCategory = (column: Column): Column =>
  column.type === 'category'
    ? column
    : { type: 'category', name: column.name, label: column.label, ...labelsOf(column) }

function testIn({ report: { statistics }, regression }: Outcome, product: string): Test | undefined {
  if (!regression) {
    const [chiSquare, df, p] = ['ChiSquare', 'Df', 'P'].map((part) => statistics[`interaction${part}/${product}`])
    return p === undefined ? undefined : { label: product, chiSquare, df, p }
  }
  const { model } = regression
  const { covariance, pivot } = model
  const coefficients = coefficientsOf({ ...model, profileLimits: undefined })
  const terms = positionsOf(model, product).map((j) => model.terms[j].name)
  return covariance && waldTest({ coefficients, covariance }, terms, product, pivot)
}

/** One model in which each subgroup has its own baseline, and its own effect of each covariate. */
async function fromOneModel(
  { analysis }: CheckedAnalysis,
  table: Table,
  name: string,
  runner: Runner,
): Promise<InteractionTests> {
  const { baselineRole = 'covariates' } = (await regressionOf(analysis.method)) ?? {}
  const plain = plainCovariates(analysis, table)
  const typed = analysis.variables ?? {}
  const withBaseline = { ...typed, [baselineRole]: [...new Set([...asList(typed[baselineRole]), name])] }
  const covariates = [...asList(withBaseline.covariates), ...plain.map((covariate) => `${covariate}:${name}`)]
  const columns = table.columns.map((column) => (column.name === name ? asCategory(column) : column))
  const variant = { ...analysis, variables: { ...withBaseline, covariates } }
  // A row that lacks the subgroup is in none, so it must not be imputed into one.
  const rows = new Frame({ ...table, columns }).complete([name]).table
  const outcome = await fitVariant(variant, { table: rows, imposed: {} }, runner)
  const hasProducts = plain.length < asList(typed.covariates).length
  return {
    byCovariate: new Map(plain.map((covariate) => [covariate, testIn(outcome, `${covariate}:${name}`)])),
    how:
      'in one model where each subgroup has its own baseline and its own effect of every covariate' +
      (hasProducts ? ', though not of their products' : ''),
  }
}

/** Each subgroup has weights of its own, so no one model holds them all. Clusters may span subgroups, and leave no test. */
function ofWeightedSubgroups(exposure: string, fitted: readonly FittedModel[]): InteractionTests {
  const how = `${ofOwnEstimates}, each with its own propensity score`
  if (fitted.some(({ clusters }) => clusters)) return { byCovariate: new Map(), how }
  const found = heterogeneityOf(fitted, exposure)
  const test = found && chiSquareTest('interaction', exposure, found.chiSquare, found.df)
  return { byCovariate: new Map([[exposure, test]]), how }
}

/**
 * `within` is the analysis of one subgroup, and `fitted` its models. Where the one model cannot be fitted, as when a
 * subgroup lacks a level of an ordered outcome, the subgroups' own estimates are compared, if they are independent.
 */
export async function interactionTests(
  within: CheckedAnalysis,
  table: Table,
  name: string,
  fitted: readonly FittedModel[],
  runner: Runner,
): Promise<InteractionTests | string> {
  if (within.analysis.propensity) return ofWeightedSubgroups(within.analysis.propensity.exposure, fitted)
  const tests = await orReason(() => fromOneModel(within, table, name, runner))
  // The subgroups of a survey share its sampling units.
  if (within.analysis.survey) return tests
  if (typeof tests !== 'string' || fitted.some(({ clusters, groups }) => clusters || groups?.kind === 'sets'))
    return tests
  const byCovariate = new Map(
    plainCovariates(within.analysis, table).map((covariate) => {
      const found = heterogeneityOf(fitted, covariate)
      return [covariate, found && chiSquareTest('interaction', covariate, found.chiSquare, found.df)]
    }),
  )
  return [...byCovariate.values()].some(Boolean) ? { byCovariate, how: ofOwnEstimates } : tests
}
