import erfcx from '@stdlib/math-base-special-erfcx'
import { normalDensity } from '@main/numerics/normal'

/** A distribution function G, with density g, at one value of η. Each entry keeps its digits in both tails. */
export class LinkValues {
  /** G and 1 - G. */
  p: number = 0.5
  q: number = 0.5
  logP: number = -Math.LN2
  logQ: number = -Math.LN2
  /** g/G and g/(1 - G). */
  overP: number = 0.5
  overQ: number = 0.5
  /** g′/g. */
  bend: number = 0.5
}

/** It runs once a row, so it fills in `out`. */
export type Link = (eta: number, out: LinkValues) => void

/** From G(η) to 1 - G(-η). */
function mirror(out: LinkValues): void {
  const { p, logP, overP } = out
  out.p = out.q
  out.logP = out.logQ
  out.overP = out.overQ
  out.q = p
  out.logQ = logP
  out.overQ = overP
  out.bend = -out.bend
}

const logit: Link = (eta, out) => {
  const odds = Math.exp(-Math.abs(eta))
  out.p = out.overQ = 1 / (1 + odds)
  out.q = out.overP = odds * out.p
  out.logP = -Math.log1p(odds)
  out.logQ = out.logP - Math.abs(eta)
  out.bend = out.q - out.p
  if (eta < 0) mirror(out)
}

const probit: Link = (eta, out) => {
  const size = Math.abs(eta)
  const density = normalDensity(size)
  const scaledTail = erfcx(size / Math.SQRT2) / 2
  out.overQ = 1 / (Math.sqrt(2 * Math.PI) * scaledTail)
  out.q = density / out.overQ
  out.p = 1 - out.q
  out.logP = Math.log1p(-out.q)
  out.logQ = Math.log(scaledTail) - (size * size) / 2
  out.overP = density / out.p
  out.bend = -size
  if (eta < 0) mirror(out)
}

/** Past this the exponential of η, or its square, leaves the range of a double. */
const furthestExponent = 300

const cloglog: Link = (eta, out) => {
  const hazard = Math.exp(Math.max(-furthestExponent, Math.min(furthestExponent, eta)))
  out.p = -Math.expm1(-hazard)
  out.q = Math.exp(-hazard)
  out.logP = eta < -furthestExponent ? eta : Math.log(out.p)
  out.logQ = -hazard
  out.overP = (hazard * out.q) / out.p
  out.overQ = hazard
  out.bend = 1 - hazard
}

const loglog: Link = (eta, out) => {
  cloglog(-eta, out)
  mirror(out)
}

const cauchit: Link = (eta, out) => {
  const density = 1 / (Math.PI * (1 + eta * eta))
  out.p = Math.atan2(1, -eta) / Math.PI
  out.q = Math.atan2(1, eta) / Math.PI
  out.logP = Math.log(out.p)
  out.logQ = Math.log(out.q)
  out.overP = density / out.p
  out.overQ = density / out.q
  out.bend = -2 * Math.PI * eta * density
}

export const links = { logit, probit, cloglog, loglog, cauchit } as const
export type LinkName = keyof typeof links

/** G(η) and its slope g. */
export function chanceAt(link: LinkName, eta: number): { value: number; slope: number } {
  const values = new LinkValues()
  links[link](eta, values)
  return { value: values.p, slope: values.overP * values.p }
}
