import * as z from 'zod'
import { strictObject } from './schema'

export const imputationLimits = { least: 2, most: 1000 }
export const imputationDefaults = { iterations: 20, seed: 1 }

const wholeNumber = (least: number, most: number): z.ZodInt => {
  const error = `Give a whole number from ${least} to ${most}.`
  return z.int({ error }).min(least, { error }).max(most, { error })
}

const settingsSchema = strictObject({
  imputations: wholeNumber(imputationLimits.least, imputationLimits.most).optional(),
  /** Columns outside the model that predict the missing values, or where they are missing. */
  auxiliary: z.array(z.string()).optional(),
  iterations: wholeNumber(1, 1000).optional(),
  seed: wholeNumber(0, Number.MAX_SAFE_INTEGER).optional(),
  /** A sensitivity analysis: each value is added to the column's imputed cells, in the rows where the formula holds. */
  delta: strictObject({ column: z.string(), values: z.array(z.number()), where: z.string().optional() }).optional(),
  /** The file holds stacked imputations, which this column numbers. */
  column: z.string().optional(),
})
export type ImputeSettings = z.infer<typeof settingsSchema>

export const imputeSchema = z.union([z.boolean(), settingsSchema], {
  // A union would otherwise say only that neither of its forms fits.
  error: ({ input }) => {
    const [issue] = typeof input === 'object' ? (settingsSchema.safeParse(input).error?.issues ?? []) : []
    return issue ? [...issue.path, issue.message].join(': ') : 'Give true, or an object of settings.'
  },
})
export type Impute = z.infer<typeof imputeSchema>

/** Undefined unless the analysis imputes. */
export function imputeSettingsOf({ impute }: { impute?: Impute }): ImputeSettings | undefined {
  return impute === true ? {} : impute || undefined
}

/** The words of the form, which the settings of a result and its messages repeat. */
export const imputeLabels = {
  tick: 'Fill in missing values (multiple imputation)',
  auxiliary: 'Other columns that help predict them',
  delta: 'What if the missing values differ?',
  column: 'My file already holds imputations',
  imputations: 'Imputations',
  iterations: 'Cycles in each',
  seed: 'Random seed',
}

/** Shown in the help of each method that takes the tick. */
export const imputeHelp: string[] = [
  `“${imputeLabels.tick}” keeps the rows that lack a covariate. Each gap is drawn many times under your own model, with its outcome, interactions and curves, and the results are combined so that the limits allow for not knowing the values. You need choose nothing else.`,
  'It assumes that the values are missing at random: among people who are alike in everything that was recorded, those with a gap are like those without. No data can test that. Add other columns that predict the values or the gaps, and try how far the missing values would have to differ to change your conclusion.',
  'Make squares, logarithms, groups and products in Riskset, and not in the file, so that they follow the values that are filled in.',
]
