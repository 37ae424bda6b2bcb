import { asKey, asList } from '@shared/as-list'
import { type DeclaredKey, refusalOfAdding } from '@shared/combinations'
import type { Question } from '@shared/contrasts'
import { exposuresOf } from '@shared/exposure'
import { formOf, holds } from '@shared/methods/form'
import { withPropensity } from '@shared/propensity-entry'
import { hasRScript } from '@shared/r-script'
import { withRepeatOn } from '@renderer/form/repeat-boxes'
import { questionsOnOffer } from '@renderer/result/further/suits'
import type { Draft, Guide, ModelStart, Setting, Task } from './task'

const takes = (key: Exclude<DeclaredKey, 'survey'>, draft: Draft, { method, survey }: Setting): boolean =>
  Boolean(method.takes?.includes(key)) && !draft[key] && !refusalOfAdding({ ...draft, survey }, key)

const hasOneModel = (draft: Draft, { method }: Setting): boolean => method.takesExposure === true && !draft.repeat

const asking = (question: Question): ModelStart => ({
  kind: 'model',
  existing: 'add',
  suits: (draft, { survey }) => questionsOnOffer({ ...draft, id: '' }, survey).includes(question),
})

const standardized = (draft: Draft, { kind }: Setting): Partial<Draft> => ({
  standardize: {
    exposure: exposuresOf(draft).at(0),
    design: kind?.isCaseControl && draft.method === 'logistic' ? 'case-control' : undefined,
  },
})

const standardizeGuide: Guide = {
  text: 'Fill in the model. Then check the study’s design, or the time, under “Add to the analysis”.',
}

/** The tasks that start by asking for the kind of outcome, or for one of her analyses. */
export const modelTasks: readonly Task[] = [
  {
    id: 'regression',
    name: 'The regression for my design',
    summary: 'Say what your outcome is, and get adjusted odds, hazard, risk or rate ratios.',
    keywords: [
      'odds ratio',
      'hazard ratio',
      'risk ratio',
      'multivariable',
      'multivariate',
      'adjust for confounders',
      'confounding',
      'association',
      'which model',
      'unmatched case-control',
    ],
    start: { kind: 'model' },
    help: 'exposure',
  },
  {
    id: 'table-2',
    name: 'Table 2: several exposures and models',
    title: 'Table 2',
    summary: 'Counts, crude ratios and Models 1, 2 and 3 for each exposure, in one table and one forest plot.',
    keywords: [
      'crude and adjusted',
      'univariable',
      'univariate',
      'several outcomes',
      'many exposures',
      'risk factors',
      'forest plot',
      'multiple testing',
      'false discovery rate',
      'univariate analysis',
      'bivariate',
    ],
    start: {
      kind: 'model',
      existing: 'copy',
      suits: (draft, setting) => Boolean(setting.method.regression) && takes('repeat', draft, setting),
      switchOn: (draft, { method }) => ({ ...withRepeatOn(method, { ...draft, id: '' }), crude: true }),
    },
    help: 'repeat',
  },
  {
    id: 'crude',
    name: 'Crude and adjusted estimates',
    summary: 'One model’s ratios, beside those without any adjustment.',
    keywords: ['unadjusted', 'confounding', 'crude odds ratio'],
    start: {
      kind: 'model',
      existing: 'add',
      suits: (draft, { method }) => Boolean(method.regression) && !draft.crude,
      switchOn: () => ({ crude: true }),
    },
    help: 'exposure',
  },
  {
    id: 'interaction',
    name: 'Interaction',
    summary: 'Tests whether the exposure’s effect differs by another column, and gives it at each level.',
    keywords: ['effect modification', 'effect modifier', 'product term', 'p for interaction', 'moderation'],
    start: { kind: 'model', existing: 'copy', suits: hasOneModel },
    guide: {
      text: 'Fill in the outcome and the exposure.',
      column: {
        label: 'Its effect may differ by',
        use: (entry, name) => {
          const added = [name, `${exposuresOf(entry)[0]}:${name}`]
          const covariates = [...new Set([...asList(entry.variables?.covariates), ...added])]
          return { variables: { ...entry.variables, covariates } }
        },
      },
    },
    help: 'reports',
  },
  {
    id: 'subgroups',
    name: 'Forest plot of subgroups',
    summary: 'The exposure’s effect within sex, age group or any other columns, with each p for interaction.',
    keywords: ['subgroup analysis', 'stratified analysis', 'effect modification', 'interaction', 'heterogeneity'],
    start: { kind: 'model', existing: 'copy', suits: hasOneModel },
    guide: {
      text: 'Fill in the outcome and the exposure. Further columns go under “Subgroups and notes”.',
      column: {
        label: 'Subgroups of',
        use: ({ subgroup }, name) => ({ subgroup: asKey([...new Set([...asList(subgroup), name])]) }),
      },
    },
    help: 'exposure',
  },
  {
    id: 'spline',
    name: 'Dose-response curve (spline)',
    summary: 'Draws how the outcome changes along a measured exposure, and tests whether that is a straight line.',
    keywords: ['restricted cubic spline', 'non-linear', 'U-shaped', 'J-shaped', 'exposure-response'],
    start: { kind: 'model', existing: 'copy', suits: hasOneModel },
    guide: {
      text: 'Put a number under “Exposure”, and it becomes a spline.',
      change: (entry, columns) => {
        const [name] = exposuresOf(entry)
        const column = columns.find((each) => each.name === name)
        if (column?.type !== 'number' || column.twoValues) return undefined
        const { per: _, type: _type, reference: _reference, ...kept } = entry.columns?.[name] ?? {}
        return { columns: { ...entry.columns, [name]: { spline: 4, ...kept } } }
      },
    },
    help: 'first-analysis',
  },
  {
    id: 'trend',
    name: 'Test for trend',
    summary: 'A p for trend across quartiles or other ordered levels.',
    keywords: ['p for trend', 'p-trend', 'linear trend', 'dose-response', 'ordered categories'],
    start: asking('trend'),
    guide: { text: 'Fill in the model, with an exposure of three or more ordered levels.', question: 'trend' },
    help: 'contrasts',
  },
  {
    id: 'joint',
    name: 'Joint effect of two exposures (RERI)',
    summary: 'Four groups against one reference, with interaction on the additive and the multiplicative scale.',
    keywords: ['additive interaction', 'relative excess risk', 'synergy index', 'attributable proportion'],
    start: asking('joint'),
    guide: { text: 'Fill in the model, with both yes/no exposures in it.', question: 'joint' },
    help: 'contrasts',
  },
  {
    id: 'effectiveness',
    name: 'Vaccine effectiveness',
    summary: 'Gives 100 × (1 − ratio) with its limits, for a vaccine or any other protection.',
    keywords: ['VE', 'efficacy', 'test-negative', 'vaccination', 'relative risk reduction'],
    start: {
      ...asking('effectiveness'),
      switchOn: ({ contrasts }) => ({ contrasts: { ...contrasts, effectiveness: true } }),
    },
    help: 'contrasts',
  },
  {
    id: 'e-value',
    name: 'E-value',
    summary: 'How strong an unmeasured confounder would have to be to explain an estimate away.',
    keywords: ['unmeasured confounding', 'residual confounding', 'sensitivity analysis', 'bias analysis'],
    start: asking('eValues'),
    guide: { text: 'Fill in the model.', question: 'eValues' },
    help: 'contrasts',
  },
  {
    id: 'roc',
    name: 'ROC curve and calibration',
    summary: 'How well a marker or a model tells cases from others.',
    keywords: ['AUC', 'c statistic', 'sensitivity and specificity', 'discrimination', 'prediction', 'diagnostic test'],
    start: { ...asking('roc'), switchOn: ({ contrasts }) => ({ contrasts: { ...contrasts, roc: true } }) },
    help: 'contrasts',
  },
  {
    id: 'collinearity',
    name: 'Check collinearity',
    summary: 'Variance inflation factors of a model’s variables.',
    keywords: ['VIF', 'multicollinearity', 'correlated predictors'],
    start: asking('collinearity'),
    guide: { text: 'Fill in the model, with at least two variables.', question: 'collinearity' },
    help: 'contrasts',
  },
  {
    id: 'impute',
    name: 'Multiple imputation',
    summary: 'Fills in missing values many times, and combines the results, so that nobody is left out.',
    keywords: ['missing data', 'missing values', 'impute', 'MICE', 'chained equations', 'Rubin', 'incomplete'],
    start: {
      kind: 'model',
      existing: 'copy',
      suits: (draft, { method, survey }) =>
        holds(method.imputes, formOf(method, { variables: draft.variables, options: draft.options })) &&
        !draft.impute &&
        !refusalOfAdding({ ...draft, survey }, 'impute'),
      switchOn: () => ({ impute: true }),
    },
    help: 'imputation',
  },
  {
    id: 'propensity',
    name: 'Weighting by propensity score',
    summary: 'Balances the confounders between the exposed and the others, and shows that balance.',
    keywords: ['IPTW', 'IPW', 'inverse probability weights', 'overlap weights', 'Love plot', 'causal', 'ATT', 'ATE'],
    start: {
      kind: 'model',
      existing: 'copy',
      suits: (draft, setting) => takes('propensity', draft, setting) && !setting.kind?.isCaseControl,
      switchOn: (draft, { columns }) => withPropensity(draft, (wanted) => columns.some(({ name }) => name === wanted)),
    },
    help: 'propensity',
  },
  {
    id: 'standardize',
    name: 'Adjusted (standardised) risks',
    summary: 'The risk if everyone had each level of the exposure, their difference, and the number needed to treat.',
    keywords: [
      'standardised risk',
      'absolute risk',
      'risk difference',
      'NNT',
      'g-computation',
      'g-formula',
      'marginal effects',
      'margins',
      'adjusted means',
      'adjusted survival curves',
    ],
    start: {
      kind: 'model',
      existing: 'add',
      suits: (draft, setting) =>
        takes('standardize', draft, setting) && !setting.kind?.isCaseControl && draft.method !== 'conditional-logistic',
      switchOn: standardized,
    },
    guide: standardizeGuide,
    help: 'standardize',
  },
  {
    id: 'attributable-fraction',
    name: 'Attributable fraction',
    summary: 'The share of cases that is due to the exposure, adjusted for confounders.',
    keywords: ['population attributable fraction', 'PAF', 'attributable risk', 'PAR', 'aetiological fraction'],
    start: {
      kind: 'model',
      existing: 'add',
      suits: (draft, setting) =>
        takes('standardize', draft, setting) &&
        setting.method.predicts?.(formOf(setting.method, { variables: draft.variables, options: draft.options })) !==
          'mean',
      switchOn: standardized,
    },
    guide: standardizeGuide,
    help: 'standardize',
  },
  {
    id: 'r-script',
    name: 'R script of an analysis',
    summary: 'A script with its prepared data, for a reviewer or statistician who wants to check your numbers.',
    keywords: ['R code', 'syntax', 'reproduce', 'reproducible', 'verify', 'export to R'],
    start: { kind: 'model', existing: 'add', suits: ({ method }) => hasRScript(method) },
    guide: { text: 'The script can be saved once the result is there.', savesRScript: true },
    help: 'r-script',
  },
]
