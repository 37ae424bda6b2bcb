import type { Estimate } from '@shared/result'
import { chiSquareP } from '@main/numerics/chi-square'
import { diagonal, dot, identity, maxAbs, plus, type Vector } from '@main/numerics/matrix'
import type { Control, Objective } from '@main/numerics/maximize'
import { criticalZ } from '@main/numerics/normal'
import { type Profile, type ProfileFunction, profileOf } from '@main/numerics/profile'
import { findRootFrom } from '@main/numerics/roots'
import { type Constraints, mappedConstraints } from './constraints'
import type { MaximizedFit, Model } from './model'
import { leftOpen, strictDirection } from './separation'

// A term is a row of weights on the working parameters: one of `toReported`, or a contrast of several.

/** Coordinates φ in which parameter `index` is a reported term over `unit`: θ is φ with `shear`'φ added to that entry. */
interface TermAxis {
  index: number
  unit: number
  shear: Vector
  fromWorking(theta: Vector): Vector
  toWorking(phi: Vector): Vector
}

function axisOf(row: Vector): TermAxis {
  // Replacing the parameter that weighs most in the term keeps the change well conditioned.
  const unit = maxAbs(row)
  const index = row.findIndex((weight) => Math.abs(weight) === unit)
  const shear = row.map((weight, k) => (k === index ? unit / weight - 1 : -weight / row[index]))
  return {
    index,
    unit,
    shear,
    fromWorking: (theta) => theta.map((value, k) => (k === index ? dot(row, theta) / unit : value)),
    toWorking: (phi) => phi.map((value, k) => (k === index ? value + dot(shear, phi) : value)),
  }
}

function alongAxis(objective: Objective, { index, shear, toWorking }: TermAxis): Objective {
  const p = shear.length
  return (phi) => {
    const { value, gradient, information: given } = objective(toWorking(phi))
    const information = given.slice()
    const row = information.slice(index * p, (index + 1) * p)
    for (let a = 0; a < p; a++)
      for (let b = 0; b < p; b++)
        information[a * p + b] += shear[a] * row[b] + row[a] * shear[b] + row[index] * shear[a] * shear[b]
    // Far out, a profile fit can be flat to working precision in some direction. Its value is still right.
    const ridge = 1e-12 * (maxAbs(diagonal(information)) + 0.01)
    for (let a = 0; a < p; a++) information[a * p + a] += ridge
    return { value, gradient: plus(gradient, shear, gradient[index]), information }
  }
}

/** The constraints on directions that leave the term alone. */
function heldConstraints(model: Model, { index, shear }: TermAxis): Constraints {
  const map = identity(model.p)
  map.set(shear, index * model.p)
  map[index * (model.p + 1)] = 0
  return mappedConstraints(model.constraints(), map, model.p)
}

/** The highest value of the objective as a function of the term, in its reported units. */
function heldAt(objective: Objective, control: Control, from: Vector, axis: TermAxis): ProfileFunction {
  const { shorten } = control
  const sheared = alongAxis(objective, axis)
  const estimate = axis.fromWorking(from)
  const { at } = profileOf(sheared, { ...sheared(estimate), estimate }, axis.index, {
    ...control,
    shorten: shorten && ((step, phi) => shorten(axis.toWorking(step), axis.toWorking(phi))),
  })
  return (held, tolerance) => {
    const [begin, end] = [estimate[axis.index], held / axis.unit]
    let point = at(end, tolerance)
    // Each fit starts from the nearest one so far, so a distant value can be reached in stages.
    if (!point && [0.125, 0.25, 0.5, 0.75].every((share) => at(begin + share * (end - begin), 1e-3)))
      point = at(end, tolerance)
    return point && { value: point.value, slope: point.slope / axis.unit }
  }
}

/** The profile of a reported term that has a finite estimate. */
export function termProfile(model: Model, fit: MaximizedFit, term: Vector, se: number): Profile {
  const { objective, control, maximum } = fit.maximized
  const axis = axisOf(term)
  const direction = fit.separation && axis.fromWorking(fit.separation.direction)
  const fixed = direction && leftOpen(heldConstraints(model, axis), direction).redundant
  return {
    at: heldAt(objective, { ...control, fixed }, fit.theta, axis),
    estimate: axis.fromWorking(fit.theta)[axis.index] * axis.unit,
    top: maximum.value,
    se,
  }
}

/** The limit on the finite side of an infinite estimate, and its likelihood ratio test. Other terms may stay infinite. */
export function limitsOfInfinite(
  model: Model,
  supremum: number,
  term: Vector,
  sign: number,
  level: number,
): Pick<Estimate, 'lower' | 'upper' | 'p'> {
  if (sign === 0) return { lower: -Infinity, upper: Infinity, p: 1 }
  const axis = axisOf(term)
  const constraints = heldConstraints(model, axis)
  const direction = strictDirection(constraints)?.map((part, k) => (k === axis.index ? 0 : part))
  const control = { ...model.control, fixed: leftOpen(constraints, direction).redundant }
  const at = heldAt(model.likelihood(direction && axis.toWorking(direction)), control, model.start, axis)
  // The search runs in working units, where its first step and its tolerance do not depend on the column's.
  const deviance = (held: number): number => 2 * (supremum - (at(held * axis.unit)?.value ?? NaN))
  const [atZero, cutoff] = [deviance(0), criticalZ(level) ** 2]
  const root = findRootFrom((held) => deviance(held) - cutoff, 0, (atZero > cutoff ? sign : -sign) / 8, 1e-10)
  const limit = root === null ? null : root * axis.unit
  const p = Number.isNaN(atZero) ? null : chiSquareP(atZero, 1)
  return sign > 0 ? { lower: limit, upper: Infinity, p } : { lower: -Infinity, upper: limit, p }
}
