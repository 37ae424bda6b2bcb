<script setup lang="ts">
import { ChevronUp } from '@lucide/vue'
import { computed } from 'vue'
import type { ColumnInfo, TableRequest } from '@shared/data-view'
import { findLevel } from '@shared/levels'
import { columnTypes, type ColumnType, type Step } from '@shared/preparation'
import { counted } from '@shared/text'
import { moved, textIn } from '@renderer/common/inputs'
import { useReply } from '@renderer/common/use-reply'
import { missingCodesOf, setColumn } from './column-steps'
import ColumnDistribution from './ColumnDistribution.vue'
import { vTextValue } from '@renderer/common/text-value'

const { column, table } = defineProps<{ column: ColumnInfo; table: TableRequest }>()
defineEmits<{ edit: [step: Step] }>()
const { value: summary } = useReply('summarizeColumn', () => ({ ...table, column: column.name }))
const levels = computed(() => summary.value?.levels?.map(({ level }) => level) ?? [])
const codes = computed(() => missingCodesOf(column.name))
const reference = computed(
  () => levels.value[column.reference === undefined ? 0 : findLevel(levels.value, column.reference)],
)

function setCodes(text: string): void {
  setColumn(column.name, {
    missing: text
      .split(/[,;]/)
      .map((code) => code.trim())
      .filter(Boolean),
  })
}
</script>

<template>
  <h2 class="name">{{ column.name }}</h2>
  <p v-if="column.problem" class="callout caution small">{{ column.problem }}</p>
  <div class="row">
    <label class="field grow">
      <span>Label</span>
      <input
        type="text"
        :placeholder="column.name"
        v-text-value="column.label"
        @change="setColumn(column.name, { label: textIn($event).trim() })"
      />
    </label>
    <label class="field">
      <span>Type</span>
      <select :value="column.type" @change="setColumn(column.name, { type: textIn($event) as ColumnType })">
        <option v-for="type in columnTypes" :key="type">{{ type }}</option>
      </select>
    </label>
  </div>
  <ColumnDistribution v-if="summary" v-slot="{ index, level }" :summary="summary">
    <button
      v-if="column.type === 'category'"
      class="icon"
      :aria-label="`Move ${level} up`"
      :disabled="index === 0"
      @click="setColumn(column.name, { order: moved(levels, index, -1) })"
    >
      <ChevronUp />
    </button>
  </ColumnDistribution>
  <label v-if="column.type === 'category'" class="field">
    <span>Reference level</span>
    <select :value="reference" @change="setColumn(column.name, { reference: textIn($event) })">
      <option v-for="level in levels" :key="level">{{ level }}</option>
    </select>
  </label>
  <label class="field">
    <span>Codes that mean missing</span>
    <input
      type="text"
      placeholder="Such as 999, unknown"
      v-text-value="codes.join(', ')"
      @change="setCodes(textIn($event))"
    />
  </label>
  <div v-for="{ value, count } in summary?.suspects" :key="value" class="callout caution row small">
    <p class="grow">Does “{{ value }}” ({{ counted(count, 'row') }}) mean missing?</p>
    <button
      :aria-label="`Yes, treat ${value} as missing`"
      @click="setColumn(column.name, { missing: [...codes, value] })"
    >
      Yes
    </button>
  </div>
  <div class="row wrap">
    <button
      v-if="levels.length > 2 && column.type !== 'date'"
      @click="$emit('edit', { step: 'merge', column: column.name, levels: [], into: '' })"
    >
      Merge levels…
    </button>
    <button
      v-if="column.type !== 'category'"
      @click="$emit('edit', { step: 'cut', column: column.name, name: `${column.name} group`, at: 4 })"
    >
      Cut into groups…
    </button>
  </div>
</template>

<style scoped>
.name {
  overflow-wrap: anywhere;
}
</style>
