import type { Sheet } from './sheet'

/** A workbook as either reader opens it. */
export interface Book {
  sheets: { name: string; isHidden: boolean }[]
  dateSystem: DateSystem
  /** It asks to be calculated when it is opened. */
  awaitsCalculation: boolean
  sheetAt(index: number): Promise<Sheet>
}

/** LibreOffice counts from 1900 as Excel does, but without a 29 February in that year. */
export type DateSystem = '1900' | '1904' | 'calc'

export const saveAsCsv = 'Save the sheet as CSV, which has higher limits.'
