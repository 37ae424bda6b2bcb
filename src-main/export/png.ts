import { crc32, deflateSync } from 'node:zlib'

const signature = Buffer.from('\x89PNG\r\n\x1a\n', 'latin1')
const metersInInch = 0.0254

function chunk(type: string, content: Uint8Array): Buffer {
  const bytes = Buffer.alloc(content.length + 12)
  bytes.writeUInt32BE(content.length)
  bytes.write(type, 4)
  bytes.set(content, 8)
  bytes.writeUInt32BE(crc32(bytes.subarray(4, -4)), bytes.length - 4)
  return bytes
}

function pairOf(first: number, second: number, ...rest: number[]): Buffer {
  const bytes = Buffer.from([...new Uint8Array(8), ...rest])
  bytes.writeUInt32BE(first)
  bytes.writeUInt32BE(second, 4)
  return bytes
}

/**
 * Red, green, blue and alpha, row by row, as a PNG that opens at its intended size. The rasterizer's own encoder takes
 * five times as long, and records no resolution.
 */
export function pngOf(pixels: Uint8Array, width: number, height: number, dpi: number): Uint8Array {
  const stride = 4 * width
  // Each row starts with its filter, which is none.
  const rows = Buffer.alloc((stride + 1) * height)
  for (let y = 0; y < height; y++) rows.set(pixels.subarray(y * stride, (y + 1) * stride), y * (stride + 1) + 1)
  const [bitDepth, colorWithAlpha, inMeters] = [8, 6, 1]
  const perMeter = Math.round(dpi / metersInInch)
  return Buffer.concat([
    signature,
    chunk('IHDR', pairOf(width, height, bitDepth, colorWithAlpha, 0, 0, 0)),
    chunk('pHYs', pairOf(perMeter, perMeter, inMeters)),
    chunk('IDAT', deflateSync(rows, { level: 3 })),
    chunk('IEND', new Uint8Array()),
  ])
}
