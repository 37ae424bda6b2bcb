import { noisyCurveStudy, trueCurve } from '../designs/noisy-curve'
import type { Simulation } from '../study'

const at = [-1, -0.5, 0, 0.5, 1]
const options = { at, chains: 2, totalIterations: 3000, warmup: 1000 }
const tracked = ['', 'naive/'].flatMap((prefix) =>
  at.map((x) => ({ term: `${prefix}curve@${x}`, truth: trueCurve(x) })),
)
const remark =
  'The paper gives only integrated squared errors. The chains hold a fifth of the default draws, so they warn more often than a full run would. The uncorrected curve is biased by design.'

export const simulations: Simulation[] = [
  {
    name: 'Sarkar, Mallick and Carroll (2014), Table 2: 500 rows, normal exposure and errors',
    runs: 100,
    build: (random) => noisyCurveStudy('normal', 500, random, options),
    tracked,
    remark,
  },
  {
    name: 'Sarkar, Mallick and Carroll (2014), Table 4: 1,000 rows, bimodal exposure, heavy-tailed errors of uneven variance',
    runs: 60,
    build: (random) => noisyCurveStudy('heavy-tailed', 1000, random, options),
    tracked,
    remark,
  },
]
