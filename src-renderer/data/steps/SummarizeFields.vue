<script setup lang="ts">
import { X } from '@lucide/vue'
import type { StepOf } from '@shared/steps/catalog'
import { statisticWords } from '@shared/steps/rows'
import ChoiceField from '@renderer/common/ChoiceField.vue'
import ColumnSelect from '@renderer/common/ColumnSelect.vue'
import ColumnTicks from '@renderer/common/ColumnTicks.vue'
import TextField from '@renderer/common/TextField.vue'
import type { StepFieldsProps } from './step-form'
import { suggestedName } from './suggested-names'

const { columns } = defineProps<StepFieldsProps>()
const step = defineModel<StepOf<'summarize'>>({ required: true })

function setColumn(index: number, column: string | undefined): void {
  const type = columns.find(({ name }) => name === column)?.type
  const statistic = type === undefined ? 'count' : ({ number: 'mean', date: 'min', category: 'first' } as const)[type]
  Object.assign(step.value.columns[index], { column, statistic })
}
</script>

<template>
  <ColumnTicks v-model="step.by" label="For each" :columns="columns" />
  <div
    v-for="(summary, index) in step.columns"
    :key="index"
    class="row summary"
    role="group"
    :aria-label="`Summary ${index + 1}`"
  >
    <ColumnSelect
      :model-value="summary.column"
      class="grow"
      label="Column"
      none="The rows"
      :columns="columns"
      @update:model-value="setColumn(index, $event)"
    />
    <ChoiceField
      v-model="summary.statistic"
      class="statistic"
      label="Statistic"
      :choices="summary.column === undefined ? { count: 'count' } : statisticWords"
    />
    <TextField v-model="summary.name" class="grow" label="Name" :placeholder="suggestedName.summary(summary)" />
    <button
      class="icon"
      :aria-label="`Remove summary ${index + 1}`"
      :disabled="step.columns.length === 1"
      @click="step.columns.splice(index, 1)"
    >
      <X />
    </button>
  </div>
  <div>
    <button class="link" @click="step.columns.push({ name: '', statistic: 'count' })">+ Another summary</button>
  </div>
  <ColumnSelect
    v-if="step.orderBy || step.columns.some(({ statistic }) => statistic === 'first' || statistic === 'last')"
    v-model="step.orderBy"
    label="First and last in order of"
    none="The file's order"
    :columns="columns"
  />
  <label class="row"
    ><input v-model="step.keepRows" type="checkbox" />Keep every row, and put the group's value on each</label
  >
</template>

<style scoped>
.summary {
  align-items: end;
}
.statistic {
  width: 88px;
}
</style>
