<script setup lang="ts">
import { computed, ref, watch } from 'vue'
import type { ColumnInfo } from '@shared/data-view'
import ColumnSelect from '@renderer/common/ColumnSelect.vue'
import { dayOfDate, numberOrText } from '@renderer/common/inputs'
import TextField from '@renderer/common/TextField.vue'
import type { Calculation, Operand } from './calculations'

const { input } = defineProps<{ input: Calculation['inputs'][number]; columns: ColumnInfo[] }>()
/** Undefined until it is complete. */
const operand = defineModel<Operand | undefined>()
const given = operand.value
const isFixed = ref(given !== undefined && 'value' in given)
const column = ref(given && 'column' in given ? given.column : undefined)
const text = ref(given && 'value' in given ? String(given.value) : '')
const isDate = input.types.includes('date')

const typed = computed((): string | number | undefined => {
  const value = numberOrText(text.value)
  if (!isDate) return typeof value === 'number' ? value : undefined
  const [, day = ''] = /^(\S+)(?: ([01]?\d|2[0-3]):[0-5]\d)?$/.exec(String(value)) ?? []
  return Number.isNaN(dayOfDate(day)) ? undefined : value
})
watch([isFixed, column, typed], () => {
  if (isFixed.value) operand.value = typed.value === undefined ? undefined : { value: typed.value }
  else operand.value = column.value === undefined ? undefined : { column: column.value }
})
</script>

<template>
  <div class="stack tight">
    <TextField
      v-if="isFixed"
      v-model="text"
      :label="isDate ? input.label : 'Number'"
      :hint="isDate ? 'As 2024-06-14, or with a time: 2024-06-14 19:30' : 'Without a mark between thousands.'"
    />
    <ColumnSelect
      v-else
      v-model="column"
      :label="input.label"
      :columns="columns"
      :types="input.types"
      :hint="input.hint"
    />
    <div v-if="input.fixed">
      <button class="link" @click="isFixed = !isFixed">{{ isFixed ? 'A column' : input.fixed }} instead</button>
    </div>
  </div>
</template>
