import fs from 'node:fs'
import { createRequire } from 'node:module'
import path from 'node:path'
import { crc32 } from 'node:zlib'
import { initWasm, Resvg } from '@resvg/resvg-wasm'
import { chartOf } from '@shared/charts/chart'
import { init } from '@shared/charts/echarts'
import type { HouseStyle, PlotEdit } from '@shared/house-style'
import type { Plot } from '@shared/plot'
import { fallbackFontFiles, fontFiles } from './fonts'
import { xmlSafe } from './xml-safe'

export interface ImageSettings {
  format: 'png' | 'svg'
  style: HouseStyle
  edit?: PlotEdit
  widthMm: number
  dpi: number
}

const millimetersInInch = 25.4
let rasterizer: Promise<Uint8Array[]> | undefined

async function loadRasterizer(): Promise<Uint8Array[]> {
  // The build puts the module beside the code; from the source it is still in its package.
  const bundled = path.join(__dirname, 'resvg.wasm')
  await initWasm(
    fs.readFileSync(
      fs.existsSync(bundled) ? bundled : createRequire(__filename).resolve('@resvg/resvg-wasm/index_bg.wasm'),
    ),
  )
  return Object.values(fontFiles()).map((file) => fs.readFileSync(file))
}

/** The layout's pixels are sized so that text prints at about 7 points in one column, and 9 across a page. */
function plotSvg(plot: Plot, { style, edit, widthMm }: ImageSettings): { svg: string; aspect: number } {
  const width = Math.round(190 + 2.7 * widthMm)
  const { option, height } = chartOf(plot, {
    theme: 'light',
    style,
    edit,
    width,
    fontFamily: 'Carlito, Calibri, Arial, sans-serif',
  })
  const chart = init(null, null, { renderer: 'svg', ssr: true, width, height })
  chart.setOption({ ...option, tooltip: undefined, backgroundColor: '#ffffff' })
  const svg = xmlSafe(chart.renderToSVGString())
  chart.dispose()
  return { svg, aspect: height / width }
}

/** Records the resolution after the header, so that the image opens at its intended size. */
function withResolution(png: Uint8Array, dpi: number): Uint8Array {
  const chunk = Buffer.alloc(21)
  chunk.writeUInt32BE(9)
  chunk.write('pHYs', 4)
  for (const at of [8, 12]) chunk.writeUInt32BE(Math.round((1000 * dpi) / millimetersInInch), at)
  chunk[16] = 1
  chunk.writeUInt32BE(crc32(chunk.subarray(4, 17)), 17)
  return Buffer.concat([png.subarray(0, 33), chunk, png.subarray(33)])
}

/** `aspect` is the height over the width. */
export async function plotPicture(plot: Plot, settings: ImageSettings): Promise<{ bytes: Uint8Array; aspect: number }> {
  const { format, widthMm, dpi } = settings
  const { svg, aspect } = plotSvg(plot, settings)
  if (format === 'svg') {
    const sized = svg.replace(
      /^<svg width="\d+" height="\d+"/,
      `<svg width="${widthMm}mm" height="${(widthMm * aspect).toFixed(2)}mm"`,
    )
    return { bytes: Buffer.from(sized), aspect }
  }
  const fontBuffers = [
    ...(await (rasterizer ??= loadRasterizer())),
    ...fallbackFontFiles(svg).map((file) => fs.readFileSync(file)),
  ]
  const fitTo = { mode: 'width', value: Math.round((widthMm * dpi) / millimetersInInch) } as const
  const drawing = new Resvg(svg, { fitTo, font: { fontBuffers, defaultFontFamily: 'Carlito' } })
  const image = drawing.render()
  const bytes = withResolution(image.asPng(), dpi)
  image.free()
  drawing.free()
  return { bytes, aspect }
}
