import {
  covariateEffects,
  type Curve,
  curvedStudy,
  effectsOfCurves,
  effectsOfShape,
  manyGapsStudy,
  missingCovariateStudy,
  type Shape,
  skewedStudy,
} from '../designs/missing-covariates'
import { detections, falseAlarms, type Simulation } from '../study'

const oneNumber: Simulation[] = (['logistic', 'linear', 'poisson'] as const).map((model) => ({
  name: `500 rows, ${model} model; three covariates missing at random, depending on the outcome and on age`,
  build: (random) => missingCovariateStudy(500, model, random),
  tracked: [
    ...Object.entries(covariateEffects).map(([term, truth]) => ({ term, truth })),
    { term: 'complete-case/age', truth: covariateEffects.age },
  ],
  remark: 'The complete-case effect of age is biased by design.',
}))

function ofShape(rows: number, words: string, shape: Shape): Simulation {
  const { age, level, number } = effectsOfShape
  return {
    name: `${rows} rows, ${words}; gaps twice as common with a high outcome or an event`,
    build: (random) => manyGapsStudy(rows, shape, random),
    tracked: [
      { term: 'age', truth: age },
      { term: `c1=${'abcdef'[shape.levels[0] - 1]}`, truth: level },
      { term: 'x1', truth: number },
      { term: `x${shape.numbers}`, truth: number },
      ...falseAlarms('coarse-quadrature'),
    ],
  }
}

function ofCurve(rows: number, words: string, model: Shape['model'], curve: Curve, draws?: number): Simulation {
  return {
    name: `${rows} rows, ${words}; each number missing in 25% with a high outcome or an event, and in 12% of the others`,
    build: (random) => curvedStudy(rows, model, curve, random, draws),
    tracked: [
      ...Object.entries(effectsOfCurves[curve]).map(([term, truth]) => ({ term, truth })),
      ...falseAlarms('coarse-quadrature'),
    ],
  }
}

const several = { numbers: 3, levels: [3], missing: 0.15, block: 0.1 }
const severalWords = 'a category and three numbers, each 15% missing, and all missing in 10%'

const justShort =
  'Some limits are a little too narrow. The limits are for large samples, as the note `approximate-limits` says.'

export const simulations: Simulation[] = [
  ...oneNumber,
  ofShape(300, `logistic model; ${severalWords}`, { model: 'logistic', ...several }),
  ofShape(300, `linear model; ${severalWords}`, { model: 'linear', ...several }),
  ofShape(300, `Poisson model; ${severalWords}`, { model: 'poisson', ...several }),
  { ...ofShape(300, `Cox model; ${severalWords}`, { model: 'cox', ...several }), remark: justShort },
  ofShape(300, `Cox model with strata and late entry; ${severalWords}`, {
    model: 'cox',
    ...several,
    hasLateEntry: true,
  }),
  ofShape(500, 'linear model; ten yes-or-no answers and two numbers, all missing in 8%, which get 64 draws', {
    model: 'linear',
    numbers: 2,
    levels: new Array<number>(10).fill(2),
    missing: 0,
    block: 0.08,
    draws: 64,
  }),
  ofCurve(300, 'logistic model with a spline', 'logistic', 'spline'),
  { ...ofCurve(300, 'Cox model with a spline', 'cox', 'spline'), remark: justShort },
  ofCurve(300, 'Poisson model with a product of two numbers', 'poisson', 'product'),
  {
    ...ofCurve(
      300,
      'linear model with two squares, so that a row without either number gets 128 draws',
      'linear',
      'two squares',
      128,
    ),
    remark: justShort,
  },
  {
    name: '1,000 rows, logistic model; a log-normal covariate, not logged, missing in 50% of cases and 20% of the others',
    build: (random) => skewedStudy(1000, random),
    tracked: [{ term: 'age', truth: 0.3 }, { term: 'marker', truth: 0.6 }, ...detections('skewed-covariate')],
    remark:
      'The normal model of the covariate is wrong by design. The result warns that it is skewed, and says to take its logarithm.',
  },
]
