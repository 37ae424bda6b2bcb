import { countDesigns, likeEndometrialStudy, matchedExposureStudy } from '../designs/matched-exposure'
import { detections, falseAlarms, type Simulation } from '../study'

const method = 'matched-missing-exposure'

export const simulations: Simulation[] = [
  {
    name: '63 sets of 1:4, binary exposure, 16% missing; sets do not differ',
    build: (random) => matchedExposureStudy(method, likeEndometrialStudy(63, 0, random), random),
    tracked: [
      { term: 'x', truth: 0.5 },
      { term: 'z', truth: 1.3 },
      { term: 'complete-case/x', truth: 0.5 },
      ...falseAlarms('set-heterogeneity', 'far-from-complete-case'),
    ],
  },
  {
    name: 'The same, with set effects of SD 2 that the model leaves out',
    build: (random) => matchedExposureStudy(method, likeEndometrialStudy(63, 2, random), random),
    tracked: [
      { term: 'x', truth: 0.5 },
      { term: 'complete-case/x', truth: 0.5 },
      ...detections('set-heterogeneity', 'far-from-complete-case'),
    ],
    remark:
      'The estimate is pulled towards the unmatched one. The result warns that sets differ, and offers the Bayesian analysis.',
  },
  ...(['binary', 'normal', 'count'] as const).map((distribution): Simulation => ({
    name: `100 pairs, ${distribution} exposure, 16% missing; sets do not differ`,
    runs: 2000,
    build: (random) => {
      const design = { ...likeEndometrialStudy(100, 0, random), setSize: 2, distribution }
      return matchedExposureStudy(method, design, random, { distribution })
    },
    tracked: [
      { term: 'x', truth: 0.5 },
      ...falseAlarms(
        'set-heterogeneity',
        'far-from-complete-case',
        ...(distribution === 'count' ? ['overdispersion'] : []),
      ),
    ],
  })),
  ...countDesigns(method),
]
