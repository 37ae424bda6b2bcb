import type { Analysis } from '@shared/analysis'
import { effectsForest, sideBySideTable } from '@shared/effects'
import { InputError } from '@shared/errors'
import type { EffectLine, Result } from '@shared/result'
import { quoted } from '@shared/text'
import { Frame } from '@main/data/frame'
import type { Table } from '@main/data/table'
import { type CheckedAnalysis, columnsByRole } from './check'
import { plainCovariates, type Refit, refitWarnings } from './refit'

/** Fits each covariate alone, on the rows of the adjusted model, and puts the two sets of estimates side by side. */
export async function addCrude(result: Result, checked: CheckedAnalysis, table: Table, refit: Refit): Promise<void> {
  const { method, analysis } = checked
  if (!method.regression) throw new InputError(`${quoted(method.name)} has no crude estimates: remove "crude".`)
  if (!result.effects) return
  const sameRows = new Frame(table).complete([...columnsByRole(checked, table).values()].flat()).table
  // An ordinal model has covariates in a second role too.
  const { nonParallel, ...noTerms } = analysis.variables ?? {}
  const lines: EffectLine[] = []
  for (const covariate of plainCovariates(analysis, table)) {
    if (!result.effects.lines.some((line) => line.covariate === covariate)) continue
    const alone: Analysis = { ...analysis, variables: { ...noTerms, covariates: [covariate] } }
    const outcome = await refit(alone, sameRows)
    result.warnings.push(
      ...refitWarnings(`Crude model of ${new Frame(table).label(covariate)}`, outcome, result).filter(
        ({ code }) => !code.endsWith('-dropped'),
      ),
    )
    if (typeof outcome === 'string') continue
    lines.push(...(outcome.effects?.lines.filter((line) => line.covariate === covariate) ?? []))
    const own = outcome.coefficients.filter(({ term }) =>
      lines.some((line) => line.covariate === covariate && line.term === term),
    )
    result.coefficients.push(...own.map((coefficient) => ({ ...coefficient, term: `crude/${coefficient.term}` })))
  }
  const models = [
    { name: 'Crude', effects: { ...result.effects, lines } },
    { name: 'Adjusted', effects: result.effects },
  ]
  const title = `Crude and adjusted ${result.effects.measure.name.toLowerCase()}s`
  const sideBySide = sideBySideTable('crude', title, models, 1)
  sideBySide.footnotes?.push(
    'Each crude estimate comes from a model with that variable alone, on the rows of the adjusted model.',
  )
  result.tables.unshift(sideBySide)
  result.plots.unshift(effectsForest('crude', title, models, 1))
  result.paragraph += ' Crude estimates came from models with one variable at a time, on the same rows.'
  result.settings.push({ label: 'Crude beside adjusted', value: 'Yes' })
}
