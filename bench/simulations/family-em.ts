import type { Random } from '@main/numerics/random'
import { familyRoles, familyTruth, simulateFamilies } from '../designs/families'
import type { Simulation, Study } from '../study'

const alleleFrequency = 0.0015
const truth = familyTruth.logHazardRatio
const source = 'Choi and Briollais (2011), section 6: 1,000 families'

function study(missing: number, lowRiskShare: number, random: Random): Study {
  const variables = lowRiskShare < 1 ? { ...familyRoles, weights: 'weight' } : familyRoles
  return {
    analysis: { method: 'family-em', variables, options: { minimumAge: familyTruth.minimumAge, alleleFrequency } },
    columns: simulateFamilies({ families: 1000, alleleFrequency, missing, lowRiskShare }, random),
  }
}

export const simulations: Simulation[] = [
  {
    name: `${source}, one stage, everybody typed`,
    runs: 150,
    build: (random) => study(0, 1, random),
    tracked: [{ term: 'carrier', truth, published: { bias: 0.02, se: 0.34 } }],
  },
  {
    name: `${source}, one stage, half of the relatives untyped`,
    build: (random) => study(0.5, 1, random),
    tracked: [{ term: 'carrier', truth, published: { bias: 0.03, se: 0.68 } }],
    remark:
      "The paper's standard errors grow with the untyped share because its information drops a term of Louis's formula.",
  },
  {
    name: `${source}, two stages, half of the relatives untyped`,
    build: (random) => study(0.5, 0.18, random),
    tracked: [
      { term: 'carrier', truth, published: { bias: 0.06, se: 1.72 } },
      { term: 'unweighted/carrier', truth, published: { bias: 0.93, se: 0.27 } },
    ],
    remark:
      "The weighted fit has no bias, but its limits are too narrow: it rests on few carrier families, some of them heavily weighted, and the result warns of that. The unweighted fit is biased, but downwards: the paper's sign arises only with the baseline held at its true value.",
  },
]
