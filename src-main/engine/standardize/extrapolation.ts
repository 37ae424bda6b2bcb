import { listed } from '@shared/text'
import { codingIn } from '@main/data/design'
import { isIndicator } from '@main/data/value-range'
import type { Vector } from '@main/numerics/matrix'
import { extent } from '@main/numerics/summaries'
import type { FittedModel } from '@main/models/fitted/fitted-model'
import { exposureOf } from '@main/models/standardize/averages'
import type { Plan } from './plan'

/** Where the averages rest on the model alone, in sentences. Only the rows with a weight in `population` are predicted. */
export function extrapolationsOf(model: FittedModel, plan: Plan, population: Vector): string[] {
  const exposure = exposureOf(model, plan.exposure)
  const { label } = codingIn(model.design, plan.exposure)
  const levels = plan.isCaseControl ? plan.levels.slice(0, 1) : plan.levels
  if (plan.at) {
    const [least, most] = extent(exposure)
    const outside = levels.filter(({ value }) => value < least || value > most).map((level) => level.label)
    if (outside.length === 0) return []
    return [`${listed(outside)} ${outside.length === 1 ? 'is' : 'are'} outside the range of ${label} in these data.`]
  }
  return [...model.design.codings.values()].flatMap((coding) => {
    if (coding.column === plan.exposure) return []
    const codes = exposureOf(model, coding.column)
    const names = coding.kind === 'category' ? coding.levels : isIndicator(codes) ? ['0', '1'] : []
    const [isPredicted, occurs] = [1, plan.levels.length].map((width) => new Uint8Array(names.length * width))
    if (names.length > 0)
      codes.forEach((code, row) => {
        occurs[exposure[row] * names.length + code] = 1
        if (population[row] > 0) isPredicted[code] = 1
      })
    return levels.flatMap((level) => {
      const lacking = names.filter((_, code) => isPredicted[code] && !occurs[level.value * names.length + code])
      if (lacking.length === 0) return []
      return [`Nobody with ${coding.label} = ${listed(lacking, 6, 'or')} has ${label} = ${level.label}.`]
    })
  })
}
