import { InputError } from '@shared/errors'
import { typedNumber } from '@shared/format'
import { mostExposureLevels } from '@shared/methods/missing/matched-missing-exposure'
import { listed, quoted } from '@shared/text'
import { codingIn } from '@main/data/design'
import type { Frame } from '@main/data/frame'
import type { Vector } from '@main/numerics/matrix'
import { extent, observed } from '@main/numerics/summaries'
import type { Distribution } from '@main/models/matched-exposure/data'

export interface Exposure {
  distribution: Distribution
  values: Vector
  /** The exposure's column in the design is `origin` + `step` × `values`. */
  origin: number
  step: number
  /** With three or more, the reference first. */
  levels?: string[]
}

function readLevels(frame: Frame, name: string, asked: Distribution | undefined): Exposure {
  const { codes, levels } = frame.category(name)
  const subject = `The exposure ${quoted(name)} has ${levels.length} levels (${listed(levels.map(quoted))})`
  if (levels.length > mostExposureLevels)
    throw new InputError(
      `${subject}, but may have at most ${mostExposureLevels}. Merge levels or, if it is a number, set its type to number.`,
    )
  if (asked !== undefined && asked !== 'multinomial')
    throw new InputError(
      `${subject}, so its kind must be "Several levels" (multinomial). Change that, merge levels, or make the column a number.`,
    )
  const values = Float64Array.from(codes, (code) => (code < 0 ? NaN : code))
  return { distribution: 'multinomial', values, origin: 0, step: 1, levels }
}

export function readExposure(frame: Frame, name: string, chosen: Distribution | undefined): Exposure {
  const { x, codings } = frame.design([name])
  const coding = codingIn({ codings }, name)
  const subject = `The exposure ${quoted(name)}`
  if (coding.kind === 'spline')
    throw new InputError(`${subject} cannot be a spline. Remove the spline from the column.`)
  if (coding.kind === 'category' && coding.levels.length > 2) return readLevels(frame, name, chosen)
  if (coding.kind === 'number' && chosen === 'multinomial')
    throw new InputError(
      `${subject} is a number, so its kind cannot be "Several levels" (multinomial). Set its type to category, or choose another kind.`,
    )
  const asked = chosen === 'multinomial' ? 'binary' : chosen
  const seen = observed(x)
  const [least, most] = extent(seen)
  if (!(least < most))
    throw new InputError(
      `${subject} ${seen.length === 0 && coding.kind === 'number' ? 'is missing for everybody' : 'does not vary'} in the sets used, so it has no odds ratio. ` +
        `Check the column and the filter.`,
    )
  const third = x.findIndex((value) => value > least && value < most)
  const distribution = asked ?? (third < 0 ? 'binary' : 'normal')
  if (distribution === 'binary') {
    if (third < 0)
      return {
        distribution,
        values: x.map((value) => (value - least) / (most - least)),
        origin: least,
        step: most - least,
      }
    throw new InputError(
      `${subject} must have two values to be binary, but row ${frame.rowName(third)} has a third, ` +
        `${typedNumber(frame.numbers(name)[third])}. Correct the cell, or choose another distribution.`,
    )
  }
  if (coding.kind === 'category')
    throw new InputError(
      `${subject} is a category, so its distribution must be binary. Change that, or make the column a number.`,
    )
  const isCount = (value: number): boolean => Number.isInteger(value) && value >= 0
  const values =
    distribution === 'count'
      ? frame.checkedNumbers(name, isCount, 'a whole number, 0 or more, to be a count')
      : frame.numbers(name)
  return { distribution, values, origin: 0, step: 1 / coding.unit }
}
