<script setup lang="ts">
import { computed, ref, useId, watch } from 'vue'
import type { ColumnInfo, TableRequest } from '@shared/data-view'
import { listed } from '@shared/text'
import ConditionFields from './ConditionFields.vue'
import { columnsWithGaps, type Condition, isComplete } from './conditions'
import { type Criteria, type Definition, writeDefinition } from './definition'

const { columns, given } = defineProps<{ columns: ColumnInfo[]; table: TableRequest; given?: Definition }>()
/** Empty until the definition is complete. */
const emit = defineEmits<{ written: [formula: string] }>()

interface Line {
  id: number
  condition: Condition
}
interface Group {
  id: number
  least: Criteria['least']
  lines: Line[]
}
let nextId = 0
const lineOf = (condition: Condition = { column: '', test: 'is', values: [] }): Line => ({ id: nextId++, condition })
const groupOf = (criteria?: Criteria): Group => ({
  id: nextId++,
  least: criteria?.least ?? 'all',
  lines: criteria?.conditions.map(lineOf) ?? [lineOf()],
})
const groups = ref(given?.groups.map(groupOf) ?? [groupOf()])
const joiner = ref(given?.joiner ?? 'and')
const isUnknownNo = ref(given?.isUnknownNo)
const radioName = useId()

const conditions = computed(() => groups.value.flatMap(({ lines }) => lines.map(({ condition }) => condition)))
const withGaps = computed(() => columnsWithGaps(conditions.value, columns))
const formula = computed((): string => {
  if (!conditions.value.every(isComplete) || (withGaps.value.length > 0 && isUnknownNo.value === undefined)) return ''
  return writeDefinition({
    groups: groups.value.map(({ least, lines }) => ({ least, conditions: lines.map(({ condition }) => condition) })),
    joiner: joiner.value,
    isUnknownNo: isUnknownNo.value ?? false,
  })
})
watch(formula, (now) => emit('written', now), { immediate: true })

function remove(group: Group, index: number): void {
  group.lines.splice(index, 1)
  if (group.least !== 'all' && group.least > group.lines.length) group.least = 'all'
  groups.value = groups.value.filter(({ lines }) => lines.length > 0)
}
</script>

<template>
  <template v-for="(group, g) in groups" :key="group.id">
    <select v-if="g > 0" v-model="joiner" class="joiner" aria-label="And, or">
      <option>and</option>
      <option>or</option>
    </select>
    <div class="stack tight criteria" role="group" :aria-label="`Group ${g + 1}`">
      <select v-if="group.lines.length > 1" v-model="group.least" aria-label="How many must hold">
        <option value="all">All of these</option>
        <option v-for="count in group.lines.length" :key="count" :value="count">
          {{ count === 1 ? 'Any' : `At least ${count}` }} of these
        </option>
      </select>
      <ConditionFields
        v-for="(line, index) in group.lines"
        :key="line.id"
        v-model="line.condition"
        :columns="columns"
        :table="table"
        :number="index + 1"
        :is-removable="conditions.length > 1"
        @remove="remove(group, index)"
      />
      <div><button class="link" @click="group.lines.push(lineOf())">+ Another condition</button></div>
    </div>
  </template>
  <div>
    <button class="link" @click="groups.push(groupOf())">+ Another group, such as “or two of these symptoms”</button>
  </div>
  <fieldset v-if="withGaps.length > 0" class="stack tight">
    <legend>Where that cannot be told, because {{ listed(withGaps, 3, 'or') }} is missing</legend>
    <label class="row"
      ><input v-model="isUnknownNo" type="radio" :name="radioName" :value="false" />Leave it missing</label
    >
    <label class="row"
      ><input v-model="isUnknownNo" type="radio" :name="radioName" :value="true" />Count it as no</label
    >
    <p class="hint">A cause of death is blank for the living, and symptoms often are for the well.</p>
  </fieldset>
</template>

<style scoped>
.criteria {
  padding: 6px;
  border: 1px solid var(--line);
  border-radius: 8px;
}
.joiner {
  width: 64px;
  margin: -4px 0;
}
</style>
