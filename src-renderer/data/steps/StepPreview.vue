<script setup lang="ts">
import type { StepPreview } from '@shared/data-view'
import { counted, grouped } from '@shared/text'
import ColumnName from '@renderer/common/ColumnName.vue'
import PreviewTable from '@renderer/common/PreviewTable.vue'
import ColumnDistribution from '@renderer/data/ColumnDistribution.vue'
import ResultTable from '@renderer/result/ResultTable.vue'
import { reasonIn } from './refusals'
import StepFindings from './StepFindings.vue'

defineProps<{ preview?: StepPreview & { laterProblem?: string }; problem?: string; isPending: boolean }>()
</script>

<template>
  <section class="stack scroll preview" aria-label="Preview" :aria-busy="isPending" tabindex="0">
    <div class="stack" aria-live="polite">
      <div class="row">
        <h3 class="grow">Preview</h3>
        <p v-if="preview" class="muted">
          <template v-if="preview.summary.rowsAfter !== preview.summary.rowsBefore">
            {{ counted(preview.summary.rowsBefore, 'row') }} before, {{ grouped(preview.summary.rowsAfter) }} after
          </template>
          <template v-else>{{ counted(preview.summary.rowsAfter, 'row') }}</template>
        </p>
      </div>
      <p v-if="problem" class="callout caution">{{ reasonIn(problem) }}</p>
      <p v-else-if="!preview" class="muted">{{ isPending ? 'Working…' : 'Fill in the form to see what it does.' }}</p>
      <StepFindings v-else :findings="preview.summary.findings" />
      <p v-if="preview?.laterProblem" class="callout caution">
        A later step would then fail, and need changing too. {{ reasonIn(preview.laterProblem, true) }}
      </p>
    </div>
    <template v-if="preview">
      <div v-for="table in preview.summary.tables" :key="table.id" class="stack tight">
        <h4>{{ table.title }}</h4>
        <ResultTable :table="table" />
      </div>
      <div v-if="preview.distribution" class="stack tight distribution">
        <ColumnDistribution :summary="preview.distribution" is-brief />
        <p class="hint">{{ preview.distribution.name }}: {{ grouped(preview.distribution.missing) }} missing</p>
      </div>
      <PreviewTable v-if="preview.page.cells.length > 0" class="rows" :page="preview.page" label="Rows after the step">
        <th v-for="{ name, isNew } in preview.columns" :key="name" scope="col" :class="{ made: isNew }" :title="name">
          <ColumnName :name="name" :among="preview.columns" />
        </th>
      </PreviewTable>
    </template>
  </section>
</template>

<style scoped>
.preview {
  padding: 12px;
  border-radius: 8px;
  background: var(--page);
}
h4 {
  margin: 0;
}
.distribution {
  max-width: 360px;
}
.preview > .rows {
  flex: 1 1 0;
  min-height: 150px;
  background: var(--surface);
}
.made {
  background: var(--accent-wash);
  color: var(--accent);
}
</style>
