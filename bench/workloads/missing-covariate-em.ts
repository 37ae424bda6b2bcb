import { manyGapsStudy, missingCovariateStudy, type Shape } from '../designs/missing-covariates'
import type { Workload } from '../study'

const eight = { numbers: 4, levels: [2, 2, 3, 4], missing: 0.15 }

const shapes: [name: string, shape: Shape, target: number][] = [
  ['Logistic, with four categories and four numbers, each 15% missing', { model: 'logistic', ...eight }, 10],
  ['The same covariates in a Cox model', { model: 'cox', ...eight }, 20],
  [
    'Cox, with 12 numbers that 30% of rows lack together',
    { model: 'cox', numbers: 12, levels: [], missing: 0, block: 0.3 },
    5,
  ],
  [
    'Cox, with eight categories of four levels and two numbers, each 8% missing; 3% of rows lack them all',
    { model: 'cox', numbers: 2, levels: new Array<number>(8).fill(4), missing: 0.08, block: 0.03 },
    15,
  ],
]

export const workloads: Workload[] = [
  {
    name: 'Logistic, with two categories and a continuous covariate incomplete',
    size: 10_000,
    unit: 'rows',
    target: 2,
    build: (rows, random) => missingCovariateStudy(rows, 'logistic', random),
  },
  ...shapes.map(([name, shape, target]): Workload => ({
    name,
    size: 10_000,
    unit: 'rows',
    scales: false,
    target,
    build: (rows, random) => manyGapsStudy(rows, shape, random),
  })),
]
