<script setup lang="ts">
import { computed, nextTick, ref, useTemplateRef } from 'vue'
import type { ColumnInfo } from '@shared/data-view'
import { columnInFormula, formulaReference } from '@shared/formula-reference'
import ColumnName from '@renderer/common/ColumnName.vue'
import { matchesSearch } from '@renderer/common/inputs'
import TypeIcon from '@renderer/common/TypeIcon.vue'

const { columns } = defineProps<{ columns: ColumnInfo[]; label: string; example: string }>()
const formula = defineModel<string>({ required: true })
const box = useTemplateRef('box')
const search = ref('')
const found = computed(() => columns.filter((column) => matchesSearch(column, search.value)).slice(0, 60))

async function insert(text: string): Promise<void> {
  const { selectionStart: start = 0, selectionEnd: end = 0 } = box.value ?? {}
  const before = formula.value.slice(0, start).replace(/[^\s(]$/, '$& ') + text
  formula.value = before + formula.value.slice(end)
  await nextTick()
  const caret = before.length - Number(text.endsWith('()'))
  box.value?.focus()
  box.value?.setSelectionRange(caret, caret)
}
</script>

<template>
  <label class="field">
    <span>{{ label }}</span>
    <textarea ref="box" v-model="formula" rows="2" :placeholder="example" />
  </label>
  <div class="row wrap keys" role="group" aria-label="Operators and functions">
    <button v-for="{ insert: text, help } in formulaReference" :key="text" :title="help" @click="insert(text)">
      {{ text }}
    </button>
  </div>
  <input
    v-if="columns.length > 30"
    v-model="search"
    type="search"
    aria-label="Find a column"
    placeholder="Find a column"
  />
  <div class="row wrap keys scroll" role="group" aria-label="Columns">
    <button v-for="{ name, type } in found" :key="name" :title="name" @click="insert(columnInFormula(name))">
      <TypeIcon :type="type" /><ColumnName :name="name" :among="columns" />
    </button>
  </div>
</template>

<style scoped>
textarea {
  font-family: ui-monospace, monospace;
}
.keys {
  gap: 3px;
}
.scroll {
  max-height: 136px;
}
.keys button {
  max-width: 100%;
  min-height: 24px;
  padding: 0 7px;
  font-size: 12px;
  font-weight: 400;
}
</style>
