<script setup lang="ts">
import { computed, reactive, ref } from 'vue'
import type { Mark } from '@shared/data-check'
import type { ColumnInfo } from '@shared/data-view'
import { counted } from '@shared/text'
import ColumnName from '@renderer/common/ColumnName.vue'
import MarkFixes from './MarkFixes.vue'
import { markTitles } from './marks'

const { marks } = defineProps<{ marks: Mark[]; columns: ColumnInfo[] }>()
defineEmits<{ show: [column: string] }>()
const mostAtFirst = 12
const isWhole = ref(false)
const unticked = reactive(new Set<string | undefined>())
const ticked = computed(() => (marks.length === 1 ? marks : marks.filter(({ column }) => !unticked.has(column))))
const isShared = computed(() => marks.length > 1 && marks.every(({ message }) => message === marks[0].message))
const title = computed(() => markTitles[marks[0].kind])
</script>

<template>
  <div class="stack tight card" role="group" :aria-label="`${title}: ${marks[0].column ?? 'the table'}`">
    <h3>{{ title }}</h3>
    <p v-if="isShared" class="muted">{{ marks[0].message }}</p>
    <ul class="plain-list">
      <li v-for="{ column, message, rows } in isWhole ? marks : marks.slice(0, mostAtFirst)" :key="column" class="row">
        <input
          v-if="marks.length > 1"
          type="checkbox"
          :aria-label="`Mend ${column}`"
          :checked="!unticked.has(column)"
          @change="unticked.delete(column) || unticked.add(column)"
        />
        <button
          v-if="column"
          class="link"
          :aria-label="`Show ${column}`"
          :title="column"
          @click="$emit('show', column)"
        >
          <ColumnName :name="column" :among="columns" />
        </button>
        <details v-if="rows?.length && !isShared" class="grow">
          <summary>{{ message }}</summary>
          <p class="small">
            Rows {{ rows.map(({ row, value }) => (value === undefined ? row : `${row} (${value})`)).join(', ') }}
          </p>
        </details>
        <span v-else-if="!isShared" class="grow">{{ message }}</span>
      </li>
      <li v-if="!isWhole && marks.length > mostAtFirst">
        <button class="link" @click="isWhole = true">and {{ marks.length - mostAtFirst }} more</button>
      </li>
    </ul>
    <MarkFixes :first="marks[0]" :marks="ticked">
      <span v-if="marks.length > 1" class="muted">In {{ counted(ticked.length, 'column') }}:</span>
    </MarkFixes>
  </div>
</template>

<style scoped>
.card {
  padding: 10px 12px;
  border: 1px solid var(--line);
  border-radius: 8px;
  background: var(--surface);
}
li {
  align-items: baseline;
}
li input {
  align-self: center;
}
li > .link {
  flex: none;
  max-width: 45%;
  font-size: inherit;
}
summary {
  padding: 0;
  font-weight: 400;
}
</style>
