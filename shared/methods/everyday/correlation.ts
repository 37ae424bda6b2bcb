import { options } from '@shared/methods/common'
import { declareMethod } from '@shared/methods/declaration'

const mostColumns = 200

export const correlation = declareMethod({
  id: 'correlation',
  name: 'Correlations',
  questions: ['describe'],
  summary: 'Which columns go together: a table and a heat map of Pearson’s or Spearman’s coefficients.',
  keywords: ['Pearson', 'Spearman', 'rank correlation', 'correlation matrix', 'heat map', 'correlogram'],
  withoutSets: 'describes',
  roles: {
    covariates: {
      label: 'Columns',
      help: 'Numbers, and categories of two levels. Spearman’s coefficient also takes ordered categories.',
      accepts: 'column',
      bands: 'ordered',
      many: true,
      required: true,
    },
  },
  options: {
    coefficient: {
      kind: 'choice',
      label: 'Coefficient',
      help: 'Pearson’s measures how near a straight line the values lie. Spearman’s uses their ranks, so it suits skewed values and scores.',
      choices: { pearson: 'Pearson’s', spearman: 'Spearman’s' },
      default: 'pearson',
    },
    rows: {
      kind: 'choice',
      label: 'Rows used',
      help: 'It matters only where values are missing.',
      choices: { 'each-pair': 'Those with both of a pair', 'same-throughout': 'Those with every column' },
      default: 'each-pair',
    },
    level: options.level,
  },
  check: (form) => {
    const { length } = form.columns('covariates')
    if (length < 2) return 'A correlation needs a second column.'
    return length > mostColumns ? `Choose at most ${mostColumns} columns; there are ${length}.` : undefined
  },
  help: {
    use: ['You want to see which measurements go together, as before you put them in one model.'],
    avoid: [
      'A correlation is no effect, and is adjusted for nothing: use a regression.',
      'Two ways to measure one thing can correlate well and still disagree.',
    ],
    assumptions: [
      'Rows are independent.',
      'The limits of Pearson’s coefficient take each pair as roughly normal. One far value can make or hide it.',
    ],
    reading: [
      'A coefficient runs from −1 to 1, and 0 is no straight or, for Spearman’s, no steady relation. A U-shaped one can give 0.',
      'A category of two levels counts 0 for its reference and 1 for the other, which its label names.',
      'The p-values make no allowance for the number of pairs.',
    ],
    details: [
      'Spearman’s coefficient is Pearson’s of the mid-ranks, ranked afresh within each pair’s rows.',
      'For both, p is two-sided, from t on n − 2 degrees of freedom. For Spearman’s that is R’s exact = FALSE.',
      'Limits are from Fisher’s z, with variance 1/(n − 3) for Pearson’s and (1 + r²/2)/(n − 3) for Spearman’s (Bonett and Wright 2000). They need 4 rows.',
      'The heat map prints the coefficients of up to 15 columns. Of over 50 columns, the table of pairs lists the 500 strongest, and the dataset all.',
    ],
    output: {
      terms:
        '`A with B` for each pair, in the order of the columns. The estimate is r itself, with limits and `p`, and no `se`.',
      'n, n/A with B': 'Rows used by any pair, and by this one.',
      datasets: '`plotted`: every pair.',
      warnings: '`rows-dropped`, `no-variation`.',
    },
  },
  references: [],
})
