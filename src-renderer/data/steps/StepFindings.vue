<script setup lang="ts">
import { withoutKeys } from '@shared/methods/messages'
import type { Finding } from '@shared/steps/definition'
import { grouped } from '@shared/text'

defineProps<{ findings: Finding[] }>()
</script>

<template>
  <div
    v-for="{ text, isCaution, rows = [], count = 0 } in findings"
    :key="text"
    :class="{ 'callout caution': isCaution }"
  >
    <details v-if="rows.length > 1">
      <summary>{{ withoutKeys(text) }}</summary>
      <p class="small">
        Rows {{ rows.map(({ row, value }) => (value === undefined ? row : `${row} (${value})`)).join(', ')
        }}{{ count > rows.length ? ` and ${grouped(count - rows.length)} more` : '' }}
      </p>
    </details>
    <p v-else>
      {{ withoutKeys(text) }}
      <span v-if="rows.length === 1 && !text.includes(`Row ${rows[0].row}`)" class="muted"
        >Row {{ rows[0].row }}{{ rows[0].value ? ` (${rows[0].value})` : '' }}</span
      >
    </p>
  </div>
</template>

<style scoped>
.callout {
  padding-block: 5px;
}
summary {
  padding: 0;
  font-weight: 400;
}
</style>
