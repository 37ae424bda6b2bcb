import type { Component } from 'vue'
import type { ColumnInfo, TableRequest } from '@shared/data-view'
import type { Step } from '@shared/preparation'
import type { CalculationKind } from '@renderer/data/calculations/calculations'

/** The ways of making a computed column. */
export type Computing = CalculationKind | 'definition' | 'formula'

/** What a step's fields are given, beside the draft of the step as their model. */
export interface StepFieldsProps {
  /** The table as it stands before the step. */
  table: TableRequest
  columns: ColumnInfo[]
  /** The further tables that the step could read. */
  otherTables: string[]
  /** Why the draft cannot be applied. */
  problem?: string
  /** What a new computed column opens at. */
  computing?: Computing
}

export interface Surroundings {
  columns: ColumnInfo[]
  /** The columns that are selected in the data view. */
  selected: ColumnInfo[]
  /** Those that the table has already. */
  steps: readonly Step[]
  otherTables: string[]
}

/** A kind of step in the window. The dialog around the fields previews, checks and applies the draft. */
export interface StepForm<Draft extends Step = Step> {
  fields: Component
  /** When to use it, in a sentence. */
  about: string
  /** Its part of the Prepare menu, and the draft that it starts from there. */
  menu?: { group: 'Columns' | 'Rows' | 'Cohorts' | 'Other tables'; start(surroundings: Surroundings): Draft }
  /** Fills in what was left blank. Undefined while the draft lacks something that its schema does not ask for. */
  finish?(draft: Draft): Draft | undefined
}
