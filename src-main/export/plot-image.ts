import fs from 'node:fs'
import { createRequire } from 'node:module'
import path from 'node:path'
import { initWasm, Resvg } from '@resvg/resvg-wasm'
import { chartOf } from '@shared/charts/chart'
import { init } from '@shared/charts/echarts'
import type { HouseStyle, PlotEdit } from '@shared/house-style'
import type { Plot } from '@shared/plot'
import { fallbackFontFiles, fontFiles } from './fonts'
import { pngOf } from './png'
import { withoutIdleClips } from './svg-clips'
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
  const drawing = new Resvg(withoutIdleClips(svg), {
    fitTo,
    background: '#ffffff',
    font: { fontBuffers, defaultFontFamily: 'Carlito' },
  })
  const image = drawing.render()
  const bytes = pngOf(image.pixels, image.width, image.height, dpi)
  image.free()
  drawing.free()
  return { bytes, aspect }
}
