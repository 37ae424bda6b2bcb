import type { Formula } from '@shared/formula'
import type { ColumnType } from '@shared/preparation'
import { chainOf, type Condition, formulaIn, isSame, operandsOf, readCondition, writeCondition } from './conditions'

/** Conditions of which all, or at least so many, must hold. */
export interface Criteria {
  conditions: Condition[]
  least: number | 'all'
}

/** A yes/no column, such as a case definition, as it is pointed at. The formula written from it is all that is kept. */
export interface Definition {
  groups: Criteria[]
  joiner: 'and' | 'or'
  /** A row that missing values leave undecided gets 0. Otherwise it is missing. */
  isUnknownNo: boolean
}

function writeCriteria({ conditions, least }: Criteria, isAlone: boolean): string {
  const parts = conditions.map(writeCondition)
  if (least !== 'all' && least > 1) return `atLeast(${least}, ${parts.join(', ')})`
  const chain = parts.join(least === 'all' ? ' and ' : ' or ')
  return isAlone || parts.length === 1 ? chain : `(${chain})`
}

export function writeDefinition({ groups, joiner, isUnknownNo }: Definition): string {
  const whole = groups.map((group) => writeCriteria(group, groups.length === 1)).join(` ${joiner} `)
  return isUnknownNo ? `first(${whole}, 0)` : whole
}

type TypeOf = (column: string) => ColumnType | undefined

function readCriteria(formula: Formula, typeOf: TypeOf): Criteria {
  const [count, ...counted] = operandsOf(formula, 'atleast') ?? []
  const isAny = operandsOf(formula, 'or') !== undefined
  const parts = count ? counted : chainOf(formula, isAny ? 'or' : 'and')
  return {
    conditions: parts.flatMap((part) => readCondition(part, typeOf) ?? []),
    least: count?.kind === 'number' ? count.value : isAny ? 1 : 'all',
  }
}

/** The operands of a chain, each whole if it was in brackets. */
function groupsIn(formula: Formula, joiner: string): Formula[] {
  const [left, right] = operandsOf(formula, joiner) ?? []
  return left ? [...groupsIn(left, joiner), right] : [formula]
}

/** The definition that writes this very formula, if pointing can. */
export function readDefinition(text: string, typeOf: TypeOf): Definition | undefined {
  const formula = formulaIn(text)
  if (!formula) return undefined
  const [known] = operandsOf(formula, 'first') ?? []
  const whole = known ?? formula
  const joiner = operandsOf(whole, 'or') ? 'or' : 'and'
  return [[whole], groupsIn(whole, joiner)]
    .map((parts): Definition => {
      return { groups: parts.map((part) => readCriteria(part, typeOf)), joiner, isUnknownNo: known !== undefined }
    })
    .find(
      (each) => each.groups.every(({ conditions }) => conditions.length > 0) && isSame(formula, writeDefinition(each)),
    )
}
