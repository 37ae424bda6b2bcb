<script setup lang="ts">
import { ref, useId } from 'vue'
import type { ColumnType } from '@shared/preparation'
import type { StepOf } from '@shared/steps/catalog'
import TextField from '@renderer/common/TextField.vue'
import CalculationFields from '@renderer/data/calculations/CalculationFields.vue'
import { calculations, readCalculation } from '@renderer/data/calculations/calculations'
import { readDefinition } from '@renderer/data/conditions/definition'
import DefinitionFields from '@renderer/data/conditions/DefinitionFields.vue'
import FormulaEditor from '@renderer/data/FormulaEditor.vue'
import type { Computing, StepFieldsProps } from './step-form'
import { freeName } from './suggested-names'

const { columns, computing } = defineProps<StepFieldsProps>()
const step = defineModel<StepOf<'derive'>>({ required: true })
const choices = {
  definition: 'Yes or no, by conditions',
  ...Object.fromEntries(Object.entries(calculations).map(([kind, { words }]) => [kind, words])),
  formula: 'Any formula',
}
const typeOf = (name: string): ColumnType | undefined => columns.find((each) => each.name === name)?.type
const definition = readDefinition(step.value.formula, typeOf)
const worked = readCalculation(step.value.formula, typeOf)
const chosen = ref<Computing>(computing ?? (definition ? 'definition' : (worked?.kind ?? 'formula')))
const radioName = useId()
const usualName = step.value.formula === '' ? step.value.name : undefined
let suggested = usualName

/** The name follows the calculation until the user gives her own. */
function write(formula: string, name: string = ''): void {
  step.value.formula = formula
  if (step.value.name !== suggested) return
  const taken = columns.map((column) => column.name)
  step.value.name = suggested = freeName(name || (usualName ?? ''), taken)
}
</script>

<template>
  <div class="kinds" role="radiogroup" aria-label="What to compute">
    <label v-for="(words, kind) in choices" :key="kind" class="row">
      <input v-model="chosen" type="radio" :name="radioName" :value="kind" />{{ words }}
    </label>
  </div>
  <TextField v-model="step.name" label="Name of the new column" />
  <FormulaEditor
    v-if="chosen === 'formula'"
    v-model="step.formula"
    :columns="columns"
    label="Formula"
    example="weight / (height / 100)^2"
  />
  <DefinitionFields
    v-else-if="chosen === 'definition'"
    :columns="columns"
    :table="table"
    :given="definition"
    @written="write"
  />
  <CalculationFields
    v-else
    :key="chosen"
    :kind="chosen"
    :given="worked?.kind === chosen ? worked : undefined"
    :columns="columns"
    @written="write"
  />
</template>

<style scoped>
.kinds {
  display: grid;
  grid-template-columns: auto auto;
  gap: 4px 8px;
}
</style>
