import type { ModelAccount, Topic } from '@shared/methods-section/account'
import type { Plot } from '@shared/plot'
import type {
  Action,
  Coefficient,
  Dataset,
  Effects,
  Result,
  ResultTable,
  Sample,
  Setting,
  Warning,
} from '@shared/result'
import { flowOf } from '@main/data/flow'
import type { Frame } from '@main/data/frame'
import { rowKeysOf, type Table } from '@main/data/table'
import type { EffectTerms } from '@main/models/fitted/heterogeneity'

function fingerprintOf(rowNumbers: Int32Array): string {
  // Sums do not depend on the order of the rows.
  let [first, second] = [0, 0]
  for (let i = 0; i < rowNumbers.length; i++) {
    const mixed = Math.imul(rowNumbers[i] ^ (rowNumbers[i] << 15), 0x9e3779b1)
    first = (first + Math.imul(mixed ^ (mixed >>> 16), 0x85ebca6b)) | 0
    second = (second + Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35)) | 0
  }
  return [rowNumbers.length, first >>> 0, second >>> 0].map((part) => part.toString(36)).join('-')
}

/** An effect that can be tested for a difference between subgroups. */
export interface Comparable extends EffectTerms {
  label: string
  /** Of the test's statistics, with its slash. */
  prefix?: string
  /** The label of the column, where this is one of its levels against the reference. */
  levelOf?: string
}

/** What a method fills in as it goes. The engine makes the `Result` from it. */
export class Report {
  readonly coefficients: Coefficient[] = []
  readonly statistics: Record<string, number> = {}
  readonly warnings: Warning[] = []
  /** Shown above the tables. */
  readonly notes: string[] = []
  readonly tables: ResultTable[] = []
  /** The ids of the tables that say more than `effects`, and so are shown for each subgroup. */
  readonly subgroupTables: string[] = []
  /** By the `covariate` of their lines in `effects`: what subgroups are compared by, in a method that is no regression. */
  readonly comparable: Map<string, Comparable> = new Map()
  /** With subgroups, a note on how to get a test of interaction that the method does not give. */
  interactionNote?: string
  readonly plots: Plot[] = []
  readonly datasets: Dataset[] = []
  /** Buttons that lead on to a related analysis. */
  readonly actions: Action[] = []
  /** The method's part of the methods paragraph, in the past tense. Exclusions, seed and version are added to it. */
  readonly sentences: string[] = []
  /** Of the sentences that belong elsewhere in a paper than with the rest of their report. */
  readonly topics: Map<string, Topic> = new Map()
  /** Of the sentences that tell of only some tables and plots: see `Statement`. */
  readonly shownBy: Map<string, string[]> = new Map()
  /** An ordinary regression, in parts. The engine writes the paragraph's first sentence from it. */
  model?: Pick<ModelAccount, 'measure' | 'how' | 'size'> & {
    covariates: { name: string; label: string; columns: readonly string[] }[]
  }
  /** The values that the method settled on for options with no fixed default, for the list of settings. */
  readonly settled: Record<string, unknown> = {}
  /** Beyond those of the method's declaration. */
  readonly settings: Setting[] = []
  /** Papers that were used, beyond the declaration's. Each is cited in the sentence that names it, or comes nearest. */
  readonly references: string[] = []
  readonly summaries: string[] = []
  /** The method has a seed but did not need it, so the methods paragraph leaves it out. */
  drewNothing: boolean = false
  effects?: Effects
  sample?: Sample
  /** The rows analysed, whose preparation the result describes. */
  rows?: Table
  likelihood?: Result['likelihood']

  /** Marks a note, or named statistics, as fit for a copy without the data: `notes.push(report.summary(text))`. */
  summary<Marked extends string | Record<string, unknown>>(marked: Marked): Marked {
    this.summaries.push(...(typeof marked === 'string' ? [marked] : Object.keys(marked)))
    return marked
  }

  /** Adds sentences, and says where they stand in a paper's methods section. */
  say(topic: Topic, ...sentences: string[]): void {
    this.sentences.push(...sentences)
    for (const sentence of sentences) this.topics.set(sentence, topic)
  }

  /** Marks a sentence as one for a manuscript that shows any of these parts: `sentences.push(report.about(['roc'], text))`. */
  about(parts: string[], sentence: string): string {
    this.shownBy.set(sentence, parts)
    return sentence
  }

  /** Adds named numbers. One that does not exist (undefined, null or NaN) is left out. */
  addStatistics(statistics: Record<string, number | null | undefined>): void {
    for (const [name, value] of Object.entries(statistics))
      if (typeof value === 'number' && !Number.isNaN(value)) this.statistics[name] = value
  }

  /** Adds coefficients, with a prefix such as `firth` if one is given. */
  addCoefficients(coefficients: readonly Coefficient[], prefix?: string): void {
    for (const each of coefficients) this.coefficients.push(prefix ? { ...each, term: `${prefix}/${each.term}` } : each)
  }

  warn(
    code: string,
    message: string,
    details: Pick<Warning, 'severity' | 'fix' | 'otherFix' | 'isSummary'> = {},
  ): void {
    this.warnings.push({ code, message, severity: 'caution', ...details })
  }

  /** Adds a sentence to the warning `rows-dropped`, which may not have been given yet. */
  warnOfDroppedRows(sentence: string, isMany: boolean = false): void {
    const earlier = this.warnings.find(({ code }) => code === 'rows-dropped')
    if (!earlier) return this.warn('rows-dropped', sentence, { severity: isMany ? 'caution' : 'note' })
    earlier.message += ` ${sentence}`
    earlier.isSummary = false
    if (isMany) earlier.severity = 'caution'
  }

  /** Records who is analysed. `context.frame()` calls it; call it again after leaving out more rows. */
  useRows(frame: Frame): void {
    const exclusions = frame.exclusions.filter(({ rows }) => rows > 0)
    const rowsRead = exclusions.reduce((total, { rows }) => total + rows, frame.n)
    const fingerprint = fingerprintOf(rowKeysOf(frame.table))
    this.sample = { rowsRead, rowsUsed: frame.n, exclusions, flow: flowOf(frame.table, frame.exclusions), fingerprint }
    this.rows = frame.table
    this.statistics.n = frame.n
  }
}
