import { likeEndometrialStudy, matchedExposureStudy } from '../designs/matched-exposure'
import { modifiedExposureStudy } from '../designs/modified-exposure'
import type { Workload } from '../study'

export const workloads: Workload[] = [
  {
    name: 'Dirichlet process at the defaults, shaped like the endometrial cancer study',
    size: 63,
    unit: 'sets',
    target: 3,
    build: (sets, random) => matchedExposureStudy('matched-bayes', likeEndometrialStudy(sets, 1, random), random),
  },
  {
    name: 'The same with four levels and an interaction, 1:3',
    size: 63,
    unit: 'sets',
    scales: false,
    build: (sets, random) =>
      modifiedExposureStudy('matched-bayes', { distribution: 'multinomial', sets, modifier: 'z', setSd: 1 }, random),
  },
]
