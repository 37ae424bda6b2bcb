import { accountOf, type MethodsEntry, methodsSection } from '@shared/methods-section'
import { comparisonId } from '@shared/project'
import type { Result } from '@shared/result'
import type { MethodsAccount } from './account'

/** What models side by side say of themselves: the section of just those models, as one paragraph. */
export function comparisonWords(
  models: readonly MethodsEntry[],
  isTested: boolean,
): Pick<Result, 'paragraph' | 'references' | 'account'> {
  const account: MethodsAccount = {
    compared: models.map(({ title, result }) => ({ title, method: result.method, account: accountOf(result) })),
    statements: isTested
      ? [{ topic: 'model', text: 'Nested models were compared by likelihood ratio tests.', shownBy: ['nested'] }]
      : [],
    variables: [],
    citations: [],
  }
  const result = { method: comparisonId, account, paragraph: '', references: [], version: models[0].result.version }
  const { paragraphs, references } = methodsSection([{ title: '', result }])
  return { paragraph: paragraphs.map(({ text }) => text).join(' '), references, account }
}
