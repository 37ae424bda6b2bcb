import type { Analysis } from '@shared/analysis'
import { splineBasis } from '@main/data/spline'
import { expit } from '@main/numerics/logistic'
import { range } from '@main/numerics/matrix'
import type { Random } from '@main/numerics/random'
import { sum } from '@main/numerics/summaries'
import type { Study } from '../study'

export const covariateEffects = { age: 0.3, 'stage=c': 0.8, smoker: 0.5, marker: 0.4 }

/** Three incomplete covariates, each missing more often when the outcome is high, and two complete ones. */
export function missingCovariateStudy(rows: number, model: 'logistic' | 'linear' | 'poisson', random: Random): Study {
  const columns: Record<string, (number | string | null)[]> = {}
  for (let row = 0; row < rows; row++) {
    const [age, sex] = [random.normal(), random.bernoulli(0.5)]
    const stage = random.categorical([1, Math.exp(0.3 * age), Math.exp(0.5 * age - 0.5)])
    const smoker = random.bernoulli(expit(0.5 * sex - 0.7))
    const marker = random.normal(0.3 * age + 0.5 * smoker, 1)
    const ofStage = (covariateEffects['stage=c'] * stage) / 2
    const eta =
      covariateEffects.age * age + ofStage + covariateEffects.smoker * smoker + covariateEffects.marker * marker - 1
    const { columns: outcome, isHigh } = outcomeOf(model, eta, random)
    const perhaps = <Value>(value: Value): Value | null =>
      random.bernoulli(isHigh ? expit(age - 1) : 0.15) ? null : value
    const own = { ...outcome, age, sex, stage: perhaps('abc'[stage]), smoker: perhaps(smoker), marker: perhaps(marker) }
    for (const [name, value] of Object.entries(own)) (columns[name] ??= []).push(value)
  }
  const variables = { outcome: 'y', covariates: ['age', 'sex', 'stage', 'smoker', 'marker'] }
  return { analysis: { method: 'missing-covariate-em', variables, options: { model } }, columns }
}

type Model = 'logistic' | 'linear' | 'poisson' | 'cox'
type Row = Record<string, number | string | null>

/** The outcome's columns. `isHigh` is what the gaps depend on. */
function outcomeOf(model: Model, eta: number, random: Random, entry: number = 0): { columns: Row; isHigh: boolean } {
  if (model === 'cox') {
    const [onset, end] = [random.exponential(Math.exp(eta)), random.exponential(0.5)]
    return { columns: { entry, time: entry + Math.min(onset, end), event: Number(onset < end) }, isHigh: onset < end }
  }
  const y =
    model === 'logistic'
      ? random.bernoulli(expit(eta))
      : model === 'linear'
        ? random.normal(eta)
        : random.poisson(Math.exp(eta))
  return { columns: { y }, isHigh: y > 0 }
}

function studyOf(
  rows: number,
  model: Model,
  covariates: string[],
  rowOf: () => Row,
  more: Partial<Analysis> = {},
): Study {
  const columns: Record<string, Row[string][]> = {}
  for (let row = 0; row < rows; row++)
    for (const [name, value] of Object.entries(rowOf())) (columns[name] ??= []).push(value)
  const roles: Analysis['variables'] = model === 'cox' ? { time: 'time', event: 'event' } : { outcome: 'y' }
  const variables = { ...roles, covariates, ...more.variables }
  return {
    analysis: { ...more, method: 'missing-covariate-em', variables, options: { model, ...more.options } },
    columns,
  }
}

export interface Shape {
  model: Model
  numbers: number
  /** The levels of each category. */
  levels: number[]
  /** The mean share of rows that lack each column by itself, and that lack them all. */
  missing: number
  block?: number
  /** For a Cox model: two strata, and late entry, on which the covariates depend. */
  hasLateEntry?: boolean
  draws?: number
}

/** Of age, of the last level of each category, and of each number. */
export const effectsOfShape = { age: 0.3, level: 0.4, number: 0.25 }

/** Categories c1, c2, … and numbers x1, x2, …, each related to the one before. Gaps are twice as common with a high outcome. */
export function manyGapsStudy(rows: number, shape: Shape, random: Random): Study {
  const { model, numbers, levels, missing, block = 0, hasLateEntry, draws } = shape
  const names = [...levels.map((_, k) => `c${k + 1}`), ...range(numbers).map((k) => `x${k + 1}`)]
  const rowOf = (): Row => {
    const [age, sex, entry] = [random.normal(), random.bernoulli(0.5), hasLateEntry ? random.uniform() : 0]
    let [before, eta] = [sex - 0.5 + entry, effectsOfShape.age * age - 0.5 - 0.2 * levels.length]
    const categories = levels.map((count) => {
      const level = random.categorical(
        range(count).map((each) => Math.exp((each / (count - 1)) * (0.3 * age + before))),
      )
      before = level / (count - 1) - 0.5
      eta += (effectsOfShape.level * level) / (count - 1)
      return 'abcdef'[level]
    })
    const measured = range(numbers).map((k) => {
      before = random.normal(0.3 * age + 0.4 * before + (k === 0 ? entry : 0))
      eta += effectsOfShape.number * before
      return before
    })
    const { columns, isHigh } = outcomeOf(model, eta + (hasLateEntry ? sex : 0), random, entry)
    const factor = isHigh ? 4 / 3 : 2 / 3
    const lacksAll = random.bernoulli(factor * block)
    const values = [...categories, ...measured].map((value) =>
      lacksAll || random.bernoulli(factor * missing) ? null : value,
    )
    return { ...columns, age, sex, ...Object.fromEntries(names.map((name, k) => [name, values[k]])) }
  }
  return studyOf(rows, model, ['age', ...(hasLateEntry ? [] : ['sex']), ...names], rowOf, {
    variables: hasLateEntry ? { entry: 'entry', strata: ['sex'] } : {},
    options: draws ? { draws } : {},
  })
}

export type Curve = 'spline' | 'product' | 'two squares'

const knots = [-1.2, 0, 1.2]

export const effectsOfCurves = {
  spline: { age: 0.3, x1: -0.2, "x1'": 0.7, x2: 0.4 },
  product: { age: 0.3, x1: 0.3, x2: 0.4, 'x1:x2': 0.3 },
  'two squares': { age: 0.3, x1: 0.3, x2: 0.4, 'x1:x1': 0.2, 'x2:x2': -0.2 },
}

/** Two incomplete numbers that do not enter as straight lines. */
export function curvedStudy(rows: number, model: Model, curve: Curve, random: Random, draws?: number): Study {
  const effects = Object.entries(effectsOfCurves[curve])
  const rowOf = (): Row => {
    const age = random.normal()
    const x1 = random.normal(0.3 * age)
    const x2 = random.normal(0.4 * x1)
    const terms: Record<string, number> = {
      age,
      x1,
      x2,
      "x1'": splineBasis(knots, 1, x1),
      'x1:x2': x1 * x2,
      'x1:x1': x1 * x1,
      'x2:x2': x2 * x2,
    }
    const { columns, isHigh } = outcomeOf(
      model,
      sum(effects.map(([term, effect]) => effect * terms[term])) - 0.5,
      random,
    )
    const perhaps = (value: number): number | null => (random.bernoulli(isHigh ? 0.25 : 0.12) ? null : value)
    return { ...columns, age, x1: perhaps(x1), x2: perhaps(x2) }
  }
  const covariates = effects.map(([term]) => term).filter((term) => term !== "x1'")
  return studyOf(rows, model, covariates, rowOf, {
    ...(curve === 'spline' && { columns: { x1: { spline: knots } } }),
    options: draws ? { draws } : {},
  })
}

/** A log-normal marker, which the fit takes to be normal. */
export function skewedStudy(rows: number, random: Random): Study {
  return studyOf(rows, 'logistic', ['age', 'marker'], () => {
    const age = random.normal()
    const marker = Math.exp(random.normal(0.3 * age, 0.8))
    const { columns, isHigh } = outcomeOf('logistic', 0.3 * age + 0.6 * marker - 1.5, random)
    return { ...columns, age, marker: random.bernoulli(isHigh ? 0.5 : 0.2) ? null : marker }
  })
}
