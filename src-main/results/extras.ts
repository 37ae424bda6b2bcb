import type { Report } from './report'

/** A part of a result that is made unasked only while it is quick. See `models/budget.ts`. */
export interface Extra {
  /** The option that asks for it, and its value. */
  option: string
  asked: boolean | undefined
  isAffordable: boolean
  /** A plural, to begin a sentence: "Profile curves". */
  name: string
  /** The button that asks for it. */
  offer: string
}

/** Whether to make it. If it is left out for its cost, a note says so, which the command and the exports show too. */
export function isWanted(report: Report, { option, asked, isAffordable, name, offer }: Extra): boolean {
  const isMade = asked ?? isAffordable
  report.settled[option] = isMade
  if (!isMade) report.actions.push({ label: offer, options: { [option]: true } })
  if (!isMade && asked === undefined)
    report.notes.push(
      report.summary(
        `${name} were left out, since the study is large. To get them, turn on "${offer}" (options.${option}).`,
      ),
    )
  return isMade
}
