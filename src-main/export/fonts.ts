import fs from 'node:fs'
import path from 'node:path'
import { assetPath } from '@main/assets'

/** Carlito has the widths of Calibri, which the workbook and the Word document use. */
export function fontFiles(): { regular: string; bold: string } {
  return { regular: assetPath('fonts', 'Carlito-Regular.ttf'), bold: assetPath('fonts', 'Carlito-Bold.ttf') }
}

/** Beyond the alphabets and signs of Carlito. */
const otherScript = /[\u0530-\u1cff\u2e80-\u{10ffff}]/u

/** The system's own fonts for a text in another script, where the system has any. */
export function fallbackFontFiles(text: string): string[] {
  if (!otherScript.test(text)) return []
  const windows = path.join(process.env.WINDIR ?? 'C:\\Windows', 'Fonts')
  return [
    ...['segoeui.ttf', 'msyh.ttc', 'YuGothR.ttc', 'malgun.ttf', 'LeelawUI.ttf'].map((name) => path.join(windows, name)),
    '/System/Library/Fonts/Supplemental/Arial Unicode.ttf',
    '/usr/share/fonts/truetype/dejavu/DejaVuSans.ttf',
    '/usr/share/fonts/opentype/noto/NotoSansCJK-Regular.ttc',
  ].filter((file) => fs.existsSync(file))
}
