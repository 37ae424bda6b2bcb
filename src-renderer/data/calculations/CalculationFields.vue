<script setup lang="ts">
import { computed, ref, watch } from 'vue'
import type { ColumnInfo } from '@shared/data-view'
import ChoiceField from '@renderer/common/ChoiceField.vue'
import ColumnTicks from '@renderer/common/ColumnTicks.vue'
import {
  type CalculationKind,
  calculationOf,
  nameOfCalculation,
  type Operand,
  type Worked,
  writeCalculation,
} from './calculations'
import OperandField from './OperandField.vue'

const { kind, given } = defineProps<{ kind: CalculationKind; given?: Worked; columns: ColumnInfo[] }>()
/** Both are empty until the calculation is complete. */
const emit = defineEmits<{ written: [formula: string, name: string] }>()
const { inputs, many, ways, wayLabel } = calculationOf(kind)
const way = ref<string | undefined>(given?.way ?? Object.keys(ways)[0])
const operands = ref<(Operand | undefined)[]>(given?.operands.slice() ?? (many ? [] : inputs.map(() => undefined)))
const ticked = computed({
  get: () => operands.value.flatMap((each) => (each && 'column' in each ? [each.column] : [])),
  set: (names) => (operands.value = names.map((column) => ({ column }))),
})
const worked = computed((): Worked | undefined => {
  const known = operands.value.filter((each) => each !== undefined)
  const isComplete = known.length >= (many ? 2 : inputs.length)
  return isComplete && way.value !== undefined ? { kind, way: way.value, operands: known } : undefined
})
watch(worked, (now) => emit('written', now ? writeCalculation(now) : '', now ? nameOfCalculation(now) : ''), {
  immediate: true,
})
</script>

<template>
  <ColumnTicks
    v-if="many"
    v-model="ticked"
    :label="inputs[0].label"
    :hint="inputs[0].hint"
    :columns="columns.filter(({ type, isId }) => !isId && inputs[0].types.includes(type))"
  />
  <template v-else>
    <OperandField v-for="(input, k) in inputs" :key="k" v-model="operands[k]" :input="input" :columns="columns" />
  </template>
  <ChoiceField
    v-if="wayLabel"
    v-model="way"
    :label="wayLabel"
    :choices="Object.fromEntries(Object.keys(ways).map((words) => [words, words]))"
  />
</template>
