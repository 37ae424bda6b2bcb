<script setup lang="ts">
import { ref } from 'vue'
import type { CellPlace, FoundValue, RowOrder, TableRequest } from '@shared/data-view'
import { grouped } from '@shared/text'
import { call } from '@renderer/api'

const { table, order } = defineProps<{ table: TableRequest; order?: RowOrder }>()
const emit = defineEmits<{ found: [place: CellPlace] }>()
const text = ref('')
const found = ref<FoundValue>()

async function find(backward: boolean): Promise<void> {
  if (text.value.trim() === '') return
  const { row = -1, column = 0 } = found.value?.match ?? {}
  found.value = await call('findValue', { ...table, order, text: text.value, after: { row, column }, backward })
  if (found.value.match) emit('found', found.value.match)
}
</script>

<template>
  <span class="hint" role="status">{{
    found?.match ? `${grouped(found.match.number)} of ${grouped(found.count)}` : found ? 'Not found' : ''
  }}</span>
  <input
    v-model="text"
    type="search"
    aria-label="Find a value"
    placeholder="Find a value"
    title="Enter goes to the next cell that holds it, and Shift+Enter to the one before."
    @input="found = undefined"
    @keydown.enter.prevent="find($event.shiftKey)"
  />
</template>

<style scoped>
span {
  white-space: nowrap;
}
input[type='search'] {
  width: 128px;
}
</style>
