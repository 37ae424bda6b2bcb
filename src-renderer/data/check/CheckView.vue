<script setup lang="ts">
import type { Mark } from '@shared/data-check'
import type { ColumnInfo } from '@shared/data-view'
import MarkGroup from './MarkGroup.vue'
import { groupsOfMarks } from './marks'

defineProps<{ marks?: Mark[]; columns: ColumnInfo[] }>()
defineEmits<{ show: [column: string] }>()
</script>

<template>
  <section class="stack scroll grow" aria-label="Check of the data" tabindex="0">
    <p v-if="!marks" class="muted">Checking…</p>
    <p v-else-if="marks.length === 0">
      The check finds no likely missing codes, unnamed codes, stray words, misspelled levels, repeated ids or rows, or
      impossible dates.
    </p>
    <p v-else class="muted">These may be faults, or may be meant. Nothing is changed unless you press a button.</p>
    <MarkGroup
      v-for="group in groupsOfMarks(marks ?? [])"
      :key="group.key"
      :marks="group.marks"
      :columns="columns"
      @show="$emit('show', $event)"
    />
  </section>
</template>

<style scoped>
section {
  padding: 12px 14px 24px;
}
section > * {
  max-width: 860px;
}
</style>
