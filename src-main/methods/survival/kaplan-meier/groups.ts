import type { kaplanMeier } from '@shared/methods/survival/kaplan-meier'
import type { Context } from '@main/study/context'
import type { GroupCurve } from '@main/results/survival-curves'

export type CurveContext = Context<typeof kaplanMeier>

export type Group = GroupCurve & { prefix?: string }
