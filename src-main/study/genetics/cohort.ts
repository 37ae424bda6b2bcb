import { InputError } from '@shared/errors'
import { counted, listed } from '@shared/text'
import { withoutAliased } from '@main/data/aliasing'
import type { Design } from '@main/data/design'
import type { Frame } from '@main/data/frame'
import { type GenotypeSource, openGenotypes } from '@main/import/genotypes/source'
import { columnsOf } from '@main/numerics/columns'
import type { Vector } from '@main/numerics/matrix'
import { reportAliased } from '@main/results/aliased'
import { covariateLabel } from '@main/results/term-labels'
import type { Report } from '@main/results/report'
import type { Runner } from '@main/models/task'
import { type Basis, basisOf } from '@main/numerics/dense/basis'
import { type Kinship, kinshipOf, openKinshipSource } from './kinship'
import { genotypesOf, matchPeople, type PeopleFile, peopleOf, refuseRepeatedPeople } from './people'

/** What the three methods with one row a person have in common. */
export interface CohortContext {
  variables: { outcome: string; covariates: string[]; variants: string[]; id: string | undefined }
  allRows(): Frame
  path(file: 'genotypes' | 'markers' | 'kinship'): string | undefined
  report: Report
  runner: Runner
}

export interface CohortPlan {
  /** Whether to work out kinship, if there is a source. */
  usesKinship: boolean
  /** With no other source of kinship, the genotype file is one. */
  genotypesAreMarkers?: boolean
  /** People absent from the genotype file stay, as untyped. */
  keepsUntyped?: boolean
  /** Checks the rows before the long work on kinship starts. */
  check?: (frame: Frame) => void
}

export interface Cohort {
  frame: Frame
  genotypes: GenotypeSource
  /** The intercept and the covariates. */
  covariates: Basis
  covariateLabels: string[]
  kinship?: Kinship
}

/** Matches the rows to the genetic files, and builds what every model needs from the people who remain. */
export async function cohortOf(context: CohortContext, complete: Frame, plan: CohortPlan): Promise<Cohort> {
  const { report, runner, variables } = context
  const { id } = variables
  const [genotypePath, markerPath, kinshipPath] = (['genotypes', 'markers', 'kinship'] as const).map((name) =>
    context.path(name),
  )
  const file = genotypePath === undefined ? undefined : await openGenotypes(genotypePath)
  const source = await openKinshipSource(markerPath, kinshipPath)
  if (source && !plan.usesKinship)
    report.notes.push(
      report.summary(
        'The model is not mixed and has no principal components, so the source of kinship only settles who is analysed.',
      ),
    )
  const files: PeopleFile[] = [
    ...(file ? [{ ...file, label: 'genotype file', keepsAbsent: plan.keepsUntyped }] : []),
    ...(source ? [{ ...source, label: source.kind === 'matrix' ? 'kinship matrix' : 'marker file' }] : []),
  ]
  if (id !== undefined) refuseRepeatedPeople(complete, id)
  const frame = id === undefined ? complete : matchPeople(report, complete, context.allRows(), id, files)
  report.useRows(frame)
  const people = peopleOf(frame, id)
  const genotypes = genotypesOf(frame, people, variables.variants, file)
  plan.check?.(frame)

  const full = frame.design(variables.covariates, { intercept: true })
  const design = withoutAliased(full)
  reportAliased(report, full, design)
  const used = plan.usesKinship ? (source ?? (plan.genotypesAreMarkers ? file : undefined)) : undefined
  const kinship = used && (await kinshipOf(used, people.ids, report, runner))
  return {
    frame,
    genotypes,
    covariates: basisOf(frame.n, columnsOf(design.x, design.p)),
    covariateLabels: labelsOfCovariates(design),
    kinship,
  }
}

/** Refuses a model that would leave nothing to estimate a variant's effect from. */
export function withComponents(covariates: Basis, components: readonly Vector[]): Basis {
  const n = covariates[0].length
  const basis = basisOf(n, [...covariates, ...components])
  if (n < basis.length + 3)
    throw new InputError(
      `${counted(n, 'person is', 'people are')} too few for a model of ${counted(basis.length + 1, 'term')}. ` +
        `Use fewer covariates or principal components.`,
    )
  return basis
}

export function labelsOfCovariates(design: Design): string[] {
  const used = design.covariates.filter(({ name }) => design.terms.some(({ covariate }) => covariate === name))
  return used.map(({ name }) => covariateLabel(design, name))
}

/** ", adjusted for age and 5 principal components", or nothing. */
export function adjustmentOf({ covariateLabels }: Pick<Cohort, 'covariateLabels'>, components: number = 0): string {
  const terms = [...covariateLabels, ...(components > 0 ? [counted(components, 'principal component')] : [])]
  return terms.length > 0 ? `, adjusted for ${listed(terms, 30)}` : ''
}
