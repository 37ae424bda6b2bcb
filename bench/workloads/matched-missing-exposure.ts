import { likeEndometrialStudy, matchedExposureStudy } from '../designs/matched-exposure'
import { modifiedExposureStudy } from '../designs/modified-exposure'
import type { Workload } from '../study'

export const workloads: Workload[] = [
  {
    name: 'Binary exposure, 1:4, 16% missing',
    size: 1000,
    unit: 'sets',
    build: (sets, random) =>
      matchedExposureStudy('matched-missing-exposure', likeEndometrialStudy(sets, 0, random), random),
  },
  {
    name: 'Four levels with an interaction, 1:3, 21% missing',
    size: 1000,
    unit: 'sets',
    build: (sets, random) =>
      modifiedExposureStudy('matched-missing-exposure', { distribution: 'multinomial', sets, modifier: 'z' }, random),
  },
]
