import { countDesigns, likeEndometrialStudy, matchedExposureStudy } from '../designs/matched-exposure'
import { type ModifiedExposureDesign, modifiedExposureStudy, termsOfDesign } from '../designs/modified-exposure'
import { detections, falseAlarms, type Simulation } from '../study'

const method = 'matched-missing-exposure'

const withLevelsOrModifiers: [string, Omit<ModifiedExposureDesign, 'sets'>][] = [
  ['an exposure of four levels', { distribution: 'multinomial' }],
  ['four levels, modified by a covariate', { distribution: 'multinomial', modifier: 'z' }],
  ['a binary exposure, modified by a covariate', { distribution: 'binary', modifier: 'z' }],
  ['a count, modified by a covariate', { distribution: 'count', modifier: 'z' }],
  ['a normal exposure, modified by a covariate', { distribution: 'normal', modifier: 'z' }],
  ['a normal exposure, modified by the matching age', { distribution: 'normal', modifier: 'age' }],
]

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
  ...withLevelsOrModifiers.map(([words, kind]): Simulation => {
    const design = { ...kind, sets: 150 }
    return {
      name: `150 sets of 1:3, ${words}; 21% missing, by case status and the covariate`,
      build: (random) => modifiedExposureStudy(method, design, random),
      tracked: [...termsOfDesign(design), ...falseAlarms('set-heterogeneity', 'far-from-complete-case')],
    }
  }),
]
