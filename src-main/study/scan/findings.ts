import { counted, grouped, listed } from '@shared/text'
import type { Report } from '@main/results/report'

const namesKept = 5

/** Counts variants by what happened to them, and remembers the first few names. */
export class Findings {
  private readonly byKind: Map<string, { count: number; names: string[] }> = new Map()
  total: number = 0

  add(kind: string, name: string): void {
    const finding = this.byKind.get(kind) ?? { count: 0, names: [] }
    this.byKind.set(kind, finding)
    if (finding.count++ < namesKept) finding.names.push(name)
    this.total++
  }

  kinds(): string[] {
    return [...this.byKind.keys()]
  }

  count(kind: string): number {
    return this.byKind.get(kind)?.count ?? 0
  }

  /** "rs1, rs2 and 40 more". */
  names(kind: string): string {
    const names = this.byKind.get(kind)?.names ?? []
    const more = this.count(kind) - names.length
    return listed(more > 0 ? [...names, `${grouped(more)} more`] : names)
  }

  /** For findings whose kinds are reasons to skip: "2 with too many missing calls (rs1 and rs2); …". */
  reasons(): string {
    return this.kinds()
      .map((reason) => `${grouped(this.count(reason))} ${reason} (${this.names(reason)})`)
      .join('; ')
  }
}

export function reportSkipped(report: Report, skipped: Findings): void {
  report.addStatistics({ variantsSkipped: skipped.total })
  if (skipped.total > 0)
    report.warn(
      'variants-skipped',
      `${counted(skipped.total, 'variant was', 'variants were')} skipped: ${skipped.reasons()}.`,
      { isSummary: true, severity: 'note' },
    )
}
