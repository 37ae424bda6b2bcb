import { countDesigns, matchedExposureStudy, sinhaDesign } from '../designs/matched-exposure'
import type { Simulation } from '../study'

const truth = 2.129

/** The mean estimates are those of the paper's Table 6. */
const settings = [
  { setSd: 0, missing: 0, means: { 'dirichlet-process': 2.09, constant: 1.82 } },
  { setSd: 0, missing: 0.3, means: { 'dirichlet-process': 2.46, constant: 1.82 } },
  { setSd: 2, missing: 0, means: { 'dirichlet-process': 2.22, constant: 1.46 } },
  { setSd: 2, missing: 0.3, means: { 'dirichlet-process': 2.02, constant: 1.51 } },
]

const published = settings.flatMap(({ setSd, missing, means }) =>
  Object.entries(means).map(([setEffect, mean]): Simulation => ({
    name:
      `Sinha et al. (2005), Table 6: 50 pairs, ${setSd > 0 ? 'varying' : 'equal'} set effects, ${100 * missing}% missing; ` +
      (setEffect === 'constant' ? 'constant model' : 'Dirichlet process'),
    build: (random) => {
      const options = { setEffect, standardize: false, chains: 2, warmup: 300, iterations: 1500 }
      return matchedExposureStudy('matched-bayes', sinhaDesign(setSd, missing, random), random, options)
    },
    tracked: [{ term: 'x', truth, published: { bias: mean - truth } }],
    remark:
      setEffect === 'constant' && setSd > 0
        ? 'The constant model is biased when sets differ, which is why it is not the default. The warning `set-heterogeneity` finds only some of these small studies, and a note in every such result says so.'
        : "The paper's mean is over 50 data sets, and has an error of about 0.1.",
  })),
)

export const simulations: Simulation[] = [
  ...published,
  ...countDesigns('matched-bayes', { chains: 2, warmup: 150, iterations: 500 }, 100),
]
