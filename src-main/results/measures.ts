import type { Measure } from '@shared/result'

export const measures = {
  oddsRatio: { name: 'Odds ratio', abbreviation: 'OR', scale: 'ratio' },
  hazardRatio: { name: 'Hazard ratio', abbreviation: 'HR', scale: 'ratio' },
  rateRatio: { name: 'Rate ratio', abbreviation: 'IRR', scale: 'ratio' },
  riskRatio: { name: 'Risk ratio', abbreviation: 'RR', scale: 'ratio' },
  meanDifference: { name: 'Mean difference', abbreviation: 'Difference', scale: 'linear' },
  coefficient: { name: 'Coefficient', abbreviation: 'Coefficient', scale: 'linear' },
} as const satisfies Record<string, Measure>
