import type { PointSeries, XyPlot } from '@shared/plot'
import type { TestedVariant } from './rows'

interface Point {
  position: number
  height: number
  name: string
}

interface Chromosome {
  from: number
  to: number
  /** The highest point in each cell of a grid. */
  cells: Map<number, Point>
}

const mostPoints = 6000
/** Unplaced contigs can number thousands, and would each hold a point at least. */
const mostChromosomes = 60
const genomeWide = 5e-8
const rowsOfGrid = 256

/** Keeps one point in each cell of a grid that widens as the scan goes on, so peaks survive and memory stays fixed. */
export class Manhattan {
  private readonly chromosomes: Map<string, Chromosome> = new Map()
  private cellWidth: number = 0.5
  private points: number = 0
  private isThinned: boolean = false

  add({ index, variant, row }: TestedVariant): void {
    const { minusLog10P: height } = row
    if (height === null || !Number.isFinite(height)) return
    // Variants with no place on a chromosome stand in the order of their source.
    const { chromosome: given, position: place = 0 } = variant
    const isPlaced = given !== undefined && place > 0
    const isListed = isPlaced && (this.chromosomes.has(given) || this.chromosomes.size < mostChromosomes)
    const [name, position] = isListed ? [given, place] : ['', index + 1]
    const chromosome = this.chromosomes.get(name) ?? { from: position, to: position, cells: new Map() }
    this.chromosomes.set(name, chromosome)
    chromosome.from = Math.min(chromosome.from, position)
    chromosome.to = Math.max(chromosome.to, position)
    this.place(chromosome, { position, height, name: variant.name })
    while (this.points > mostPoints && this.cellWidth < 2 ** 40) this.widen()
  }

  private place({ cells }: Chromosome, point: Point): void {
    // Rows are a fifth of a power of ten high up to 10, and then grow with the height.
    const level = point.height < 10 ? 5 * point.height : 50 + 50 * Math.log(point.height / 10)
    const cell = Math.floor(point.position / this.cellWidth) * rowsOfGrid + Math.min(rowsOfGrid - 1, Math.floor(level))
    const held = cells.get(cell)
    if (held) this.isThinned = true
    else this.points++
    if (!held || point.height > held.height) cells.set(cell, point)
  }

  private widen(): void {
    this.cellWidth *= 2
    this.points = 0
    for (const chromosome of this.chromosomes.values()) {
      const held = [...chromosome.cells.values()]
      chromosome.cells.clear()
      for (const point of held) this.place(chromosome, point)
    }
  }

  plot(): XyPlot | undefined {
    if (this.points < 2) return undefined
    const all = [...this.chromosomes]
    const isSingle = all.length === 1
    const isPlaced = !isSingle || all[0][0] !== ''
    const gap = Math.max(1, 0.005 * all.reduce((total, [, { from, to }]) => total + to - from, 0))
    const series = [0, 1].map(
      (color) =>
        ({ kind: 'points', color, x: [], y: [], labels: [] }) as Required<
          Pick<PointSeries, 'kind' | 'color' | 'x' | 'y' | 'labels'>
        >,
    )
    const ticks: { value: number; label: string }[] = []
    let start = isSingle ? all[0][1].from : 0
    all.forEach(([name, { from, to, cells }], k) => {
      for (const point of cells.values()) {
        series[k % 2].x.push(start + point.position - from)
        series[k % 2].y.push(point.height)
        series[k % 2].labels.push(point.name)
      }
      ticks.push({ value: start + (to - from) / 2, label: name.replace(/^chr/i, '') || 'Other' })
      start += to - from + gap
    })
    const line = -Math.log10(genomeWide)
    const highest = Math.max(line, ...series.flatMap(({ y }) => y))
    return {
      kind: 'xy',
      id: 'manhattan',
      isSummary: true,
      title: 'Manhattan plot',
      caption: `Each point is a variant, and higher is stronger evidence.${this.isThinned ? ' Where points overlap, only the highest is drawn.' : ''}`,
      x: isSingle
        ? { label: isPlaced ? `Position on chromosome ${ticks[0].label}` : 'Variant, in the order given' }
        : { label: 'Chromosome', ticks },
      y: { label: '−log₁₀ p', min: 0, max: Math.ceil(1.05 * highest) },
      series: series.filter(({ x }) => x.length > 0),
      rules: [{ axis: 'y', value: line, label: 'p = 5 × 10⁻⁸' }],
    }
  }
}
