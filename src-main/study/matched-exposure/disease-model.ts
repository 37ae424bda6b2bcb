import { InputError } from '@shared/errors'
import { quoted } from '@shared/text'
import { withinDifferences, withoutAliased } from '@main/data/aliasing'
import { type Design, keepTerms, type Term, termsOfCovariate } from '@main/data/design'
import { pickColumns, range } from '@main/numerics/matrix'
import { reportAliased } from '@main/results/aliased'
import type { Report } from '@main/results/report'
import type { MatchedSets } from '@main/study/matched-sets'

/** The terms of the disease model that can be estimated. */
export interface DiseaseModel {
  /** The exposure, and then the entries of `covariates`. */
  design: Design
  /** z: the entries that do not involve the exposure. */
  covariates: Design
  /** v: the columns by which the exposure's odds ratio differs. */
  modifiers: Design
  /** The terms of `design`, in the order of the parameters. */
  terms: Term[]
}

interface Product {
  name: string
  modifier: string
}

export const withoutIntercept = (design: Design): Design => keepTerms(design, range(design.p).slice(1))

function productOf({ name, columns }: Design['covariates'][number], exposure: string): Product {
  const others = columns.filter((column) => column !== exposure)
  if (columns.length === 2 && others.length === 1) return { name, modifier: others[0] }
  throw new InputError(
    columns.length === 1
      ? `Column ${quoted(exposure)} is in both "Partly missing exposure" and "Covariates". Take it out of "Covariates".`
      : `The exposure ${quoted(exposure)} can interact only with one other column at a time, so take ${quoted(name)} out of "Covariates".`,
  )
}

/** The entries of a design that are the same for everybody within each set. */
export function constantWithinSets(design: Design, sets: MatchedSets): string[] {
  const differences = withinDifferences(design.x, design.p, sets)
  return design.covariates
    .map(({ name }) => name)
    .filter((name) => {
      const own = termsOfCovariate(design, name)
      return own.length > 0 && pickColumns(differences, design.p, own).every((difference) => difference === 0)
    })
}

function refuseMatchedCovariates(covariates: Design, products: Product[], sets: MatchedSets): void {
  const name = constantWithinSets(covariates, sets).at(0)
  if (name === undefined) return
  throw new InputError(
    `${quoted(name)} is the same for everybody within each set, so it has no odds ratio. Take it out of "Covariates". ` +
      `Add it to "Predictors of the exposure" (exposureCovariates) beside the other covariates, which must be listed there too.` +
      (products.some(({ modifier }) => modifier === name)
        ? ' From there it can still interact with the exposure.'
        : ''),
  )
}

function refuseUnlistedModifiers(covariates: Design, modifiers: Design, sets: MatchedSets): void {
  const allowed = [...covariates.covariates.map(({ name }) => name), ...constantWithinSets(modifiers, sets)]
  const unlisted = modifiers.terms.find(({ parts }) => !allowed.includes(parts[0].column))?.parts[0].column
  if (unlisted !== undefined)
    throw new InputError(
      `${quoted(unlisted)} interacts with the exposure and varies within sets, so it needs a term of its own. Add it to "Covariates".`,
    )
}

export function diseaseModel(report: Report, sets: MatchedSets, exposure: string, typed: string[]): DiseaseModel {
  const { frame } = sets
  const whole = frame.design([exposure, ...typed])
  const entries = whole.covariates.slice(1)
  const products = entries.filter(({ columns }) => columns.includes(exposure)).map((each) => productOf(each, exposure))
  const plain = frame.design(entries.filter(({ columns }) => !columns.includes(exposure)).map(({ name }) => name))
  const modifierNames = [...new Set(products.map(({ modifier }) => modifier))]
  const modifiers = withoutIntercept(withoutAliased(frame.design(modifierNames, { intercept: true })))
  refuseMatchedCovariates(plain, products, sets)
  refuseUnlistedModifiers(plain, modifiers, sets)
  const covariates = withoutAliased(plain, sets)

  const ofCovariates = covariates.terms.map(
    (term) =>
      whole.terms.filter(({ parts }) => parts.every(({ column }) => column !== exposure))[plain.terms.indexOf(term)],
  )
  const ofExposure = whole.terms.filter(({ covariate }) => covariate === exposure)
  const ofProducts = modifiers.terms.flatMap(({ parts: [{ column, index }] }) => {
    const product = products.find(({ modifier }) => modifier === column)
    return whole.terms
      .filter(({ covariate }) => covariate === product?.name)
      .filter(({ parts }) => parts.some((part) => part.column === column && part.index === index))
      .slice(0, ofExposure.length)
  })
  const terms = [...ofCovariates, ...ofExposure, ...ofProducts]
  const design = keepTerms(
    whole,
    range(whole.p).filter((j) => terms.includes(whole.terms[j])),
  )
  reportAliased(report, whole, design, 'constant within every set, or determined by the terms before it')
  return { design, covariates, modifiers, terms }
}
