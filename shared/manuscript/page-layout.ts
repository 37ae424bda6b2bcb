import { textWidth } from '@shared/charts/look'
import type { HouseStyle } from '@shared/house-style'
import type { ResultTable } from '@shared/result'
import { tableTexts } from '@shared/table-grid'
import { type ColumnLayout, layOutColumns } from './column-widths'

/** A4 with margins of 2 cm, in twentieths of a point. */
export const paper = { short: 11906, long: 16838, margin: 1134 }

export const textWidthOfPage = (isLandscape: boolean): number =>
  (isLandscape ? paper.long : paper.short) - 2 * paper.margin

/** A number or a short heading gets room for a wider font, since without Calibri it would be broken in the middle. */
const widthOf = (text: string): number =>
  (/^([\d.,<>%−]+|\p{Lu}\p{L}{2,10},?)$/u.test(text) ? 18.5 : 14.5) * textWidth(text) + 170

/** For type of 10 points. */
export const layoutOnPage = (table: ResultTable, style: HouseStyle, isLandscape: boolean): ColumnLayout =>
  layOutColumns(table, tableTexts(table, style), textWidthOfPage(isLandscape), widthOf)

/** The page is turned where an upright one would need smaller type. */
export const needsLandscape = (table: ResultTable, style: HouseStyle): boolean =>
  layoutOnPage(table, style, false).shrink < 1
