import type { Estimate } from '@shared/result'
import { diagonal, dot, type Matrix, maxAbs, plus, type Vector } from '@main/numerics/matrix'
import type { Control, Objective } from '@main/numerics/maximize'
import { type Profile, type ProfileFunction, profileOf } from '@main/numerics/profile'
import { infiniteEstimate } from './infinite'
import type { Fit, Model } from './model'
import { leftOpen, strictDirection } from './separation'

/** Coordinates φ in which parameter `index` is a reported term over `unit`: θ is φ with `shear`'φ added to that entry. */
interface TermAxis {
  index: number
  unit: number
  shear: Vector
  fromWorking(theta: Vector): Vector
  toWorking(phi: Vector): Vector
}

function axisOf({ p, toReported }: Model, j: number): TermAxis {
  const row = toReported.subarray(j * p, (j + 1) * p)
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
    const { value, gradient, information } = objective(toWorking(phi))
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
function heldConstraints(model: Model, { index, shear }: TermAxis): Matrix {
  const constraints = model.constraints()
  for (let at = 0; at < constraints.length; at += model.p) {
    const along = constraints[at + index]
    for (let k = 0; k < model.p; k++) constraints[at + k] += along * shear[k]
    constraints[at + index] = 0
  }
  return constraints
}

/** The highest value of the objective as a function of the term, in its reported units. */
function heldAt(objective: Objective, control: Control, from: Vector, axis: TermAxis): ProfileFunction {
  const { shorten } = control
  const sheared = alongAxis(objective, axis)
  const estimate = axis.fromWorking(from)
  const origin = { ...sheared(estimate), estimate, iterations: 0, converged: true, nextStep: estimate.map(() => 0) }
  const { at } = profileOf(sheared, origin, axis.index, {
    ...control,
    shorten: shorten && ((step) => shorten(axis.toWorking(step))),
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
export function termProfile(model: Model, fit: Fit, j: number, se: number): Profile {
  if (!fit.maximized) throw new Error('Only an estimate that maximises something has a profile.')
  const { objective, control, maximum } = fit.maximized
  const axis = axisOf(model, j)
  const direction = fit.separation && axis.fromWorking(fit.separation.direction)
  const fixed = direction && leftOpen(heldConstraints(model, axis), model.p, direction).redundant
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
  j: number,
  sign: number,
  level: number,
): Pick<Estimate, 'lower' | 'upper' | 'p'> {
  if (sign === 0) return { lower: -Infinity, upper: Infinity, p: 1 }
  const axis = axisOf(model, j)
  const constraints = heldConstraints(model, axis)
  const direction = strictDirection(constraints, model.p)?.map((part, k) => (k === axis.index ? 0 : part))
  const control = { ...model.control, fixed: leftOpen(constraints, model.p, direction).redundant }
  const at = heldAt(model.likelihood(direction && axis.toWorking(direction)), control, model.start, axis)
  const deviance = (held: number): number => 2 * (supremum - (at(held)?.value ?? NaN))
  const { lower, upper, p } = infiniteEstimate(deviance, sign, level, axis.unit / 4)
  return { lower, upper, p }
}
