import type { Analysis } from '@shared/analysis'
import type { MethodDeclaration } from '@shared/methods/declaration'
import type { Frame } from '@main/data/frame'
import type { Table } from '@main/data/table'
import type { Vector } from '@main/numerics/matrix'
import type { FittedModel } from '@main/models/fitted/fitted-model'
import type { OutcomeModel } from '@main/models/imputation/problem'
import type { PlannedLine } from '@main/results/effect-lines'
import type { Report } from '@main/results/report'
import type { Context } from './context'

/** A measure of fit that is reported as its mean over the imputations. */
export interface Averaged {
  name: string
  label: string
  value: number
}

/** What a regression tells multiple imputation, which is otherwise the same for all. */
export interface Imputable<D extends MethodDeclaration = MethodDeclaration, M extends FittedModel = FittedModel> {
  /** The roles that `outcomeModel` allows for. With any other, only imputations made elsewhere can be used. */
  roles: readonly (keyof D['roles'] & string)[]
  /** Options that ask for something which is not pooled. */
  unpooledOptions?: readonly (keyof D['options'] & string)[]
  /** Its degrees of freedom come from the events or cases, and not from the rows. */
  countsEvents?: boolean
  /** Refuses settings whose estimates cannot be pooled. */
  check?(context: Context<D>): void
  /** Whether a missing outcome can be drawn. */
  drawsOutcome?(context: Context<D>): boolean
  /** The likelihood of the rows, whose covariates have gaps. It may leave out more rows. */
  outcomeModel(context: Context<D>, frame: Frame): { frame: Frame; outcome: OutcomeModel }
  averaged?(context: Context<D>, model: M): Averaged[]
  /** Its checks of the model's assumptions, for one copy. Nothing that estimates an effect belongs here. */
  checkCopy?(context: Context<D>, model: M): void
}

/** An analysis that is an ordinary regression on columns which its method makes. */
export interface Restated {
  analysis: Pick<Analysis, 'method' | 'variables' | 'options'>
  /** With the new columns, and their lineage. */
  table: Table
  columns: string[]
  /** They stand in the table of effects in place of the new columns' own. */
  lines: PlannedLine[]
  /** Adds what the method shows beyond that table. */
  finish(report: Report, pooled: FittedModel): void
}

export const offsetOf = (frame: Frame, role?: string): Vector | undefined =>
  role === undefined ? undefined : frame.numbers(role)
