import type { Step } from '@shared/steps/catalog'
import { useDataView } from '@renderer/data/view-store'
import { formOfStep } from './forms'
import type { Computing } from './step-form'

/** Opens the dialog of a new step, for the table and the columns that the data view shows. */
export function startStep(step: Step['step'], computing?: Computing): void {
  const view = useDataView()
  const draft = formOfStep({ step })?.menu?.start({
    columns: view.columns,
    steps: view.table?.steps ?? [],
    selected: view.selectedColumns.filter(({ isId }) => !isId),
    otherTables: view.tableNames.filter((name) => name !== view.tableName),
  })
  if (draft) view.editStep(draft, { computing })
}
