import { InputError } from '@shared/errors'
import {
  changesRows,
  columnsAltered,
  columnsMade,
  columnsRead,
  describeStep,
  type Step,
  type StepOf,
  tableRead,
} from '@shared/steps/catalog'
import type { StepSummary } from '@shared/steps/definition'
import { withPeopleChecked } from '@main/data/flow'
import { withUnsplitTracked } from '@main/data/pieces'
import type { Table } from '@main/data/table'
import { append } from './append'
import { drawControls } from './cohort/draw-controls'
import { splitFollowUp } from './cohort/split-follow-up'
import { combine, derive, indicator, merge, setColumn } from './columns'
import { correct } from './correct'
import { cut } from './cut'
import { filter } from './filter'
import { followUp } from './follow-up'
import { join } from './join'
import type { Outcome } from './outcome'
import { lengthen, widen } from './reshape'
import { distinct, summarize } from './summarize'

/** `other` is the further table that the step reads, after that table's own steps. */
type Apply<Given extends Step> = (table: Table, step: Given, other: Table) => Outcome

const appliers: { [Kind in Step['step']]: Apply<StepOf<Kind>> } = {
  column: setColumn,
  merge,
  correct,
  cut,
  'follow-up': followUp,
  derive,
  combine,
  indicator,
  filter,
  distinct,
  join,
  append,
  lengthen,
  widen,
  summarize,
  'split-follow-up': splitFollowUp,
  'draw-controls': drawControls,
}

export interface Stepped {
  table: Table
  summary: StepSummary
}

/** Applies one step. The table that it is given is never changed. */
export function applyStep(table: Table, step: Step, other?: Table): Stepped {
  if (!other && tableRead(step) !== undefined) throw new Error('The step was not given the table that it reads.')
  try {
    const { table: stepped, findings = [], tables } = (appliers[step.step] as Apply<Step>)(table, step, other ?? table)
    const before = new Set(table.columns.map(({ name }) => name))
    const made = stepped.columns.flatMap(({ name }) => (before.has(name) ? [] : name))
    const keepsSplit = stepped.split === table.split && step.step !== 'draw-controls'
    const tracked = keepsSplit ? withUnsplitTracked(stepped, columnsRead(step), made) : stepped
    const after = changesRows(step) ? tracked : withPeopleChecked(table, tracked)
    const touched = new Set([...columnsMade(step), ...columnsAltered(step)])
    const columns = after.columns.map(({ name }) => name).filter((name) => touched.has(name) || !before.has(name))
    return {
      table: after,
      summary: { rowsBefore: table.rowCount, rowsAfter: after.rowCount, columns, findings, ...(tables && { tables }) },
    }
  } catch (error) {
    if (error instanceof InputError && step.step !== 'column')
      error.message = `In “${describeStep(step).slice(0, 200)}”: ${error.message}`
    throw error
  }
}
