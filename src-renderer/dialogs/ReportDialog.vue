<script setup lang="ts">
import { ChevronDown, ChevronUp } from '@lucide/vue'
import { computed, ref } from 'vue'
import { failureOf } from '@shared/errors'
import type { ReportFormat } from '@shared/ipc'
import { exportEntries } from '@renderer/commands'
import { isChecked, moved, textIn } from '@renderer/common/inputs'
import ModalDialog from '@renderer/common/ModalDialog.vue'
import { useInterface } from '@renderer/stores/interface'
import { useProject } from '@renderer/stores/project'
import { useRuns } from '@renderer/stores/runs'
import { vTextValue } from '@renderer/common/text-value'

const [ui, store, runs] = [useInterface(), useProject(), useRuns()]
const formats: Record<ReportFormat, string> = { pdf: 'PDF', docx: 'Word', xlsx: 'Excel' }
/** She may close this dialog, and open another, while the report is being written. */
const own = ui.dialog
const status = ref('')
const problem = ref('')
const chosen = computed(() => store.project.entries.filter(({ leftOutOfReport }) => !leftOutOfReport))

async function write(format: ReportFormat): Promise<void> {
  problem.value = ''
  try {
    const entries = chosen.value
    for (const entry of entries) {
      if (ui.dialog !== own) return
      status.value = `Running ${entry.title}…`
      if (await runs.ensure(entry)) continue
      problem.value = `“${entry.title}” has no result. ${runs.failureFor(entry)?.message ?? runs.needsOf(entry).join(' ')} Mend it, or untick it.`
      return
    }
    if (ui.dialog !== own) return
    status.value = 'Writing…'
    const ids = entries.map(({ id }) => id)
    if ((await exportEntries(ids, format)) && ui.dialog === own) ui.dialog = undefined
  } catch (error) {
    if (ui.dialog === own) problem.value = failureOf(error).message
    else ui.showError(error)
  } finally {
    status.value = ''
  }
}

const move = (index: number, by: number): void => store.change({ entries: moved(store.project.entries, index, by) })
</script>

<template>
  <ModalDialog title="Report" :width="620" @close="ui.dialog = undefined">
    <label class="field">
      <span>Title of the report</span>
      <input
        type="text"
        v-text-value="store.project.title"
        @change="store.change({ title: textIn($event).trim() || 'Untitled' })"
      />
    </label>
    <p class="muted">Tick the analyses to include, and put them in order. Any that are out of date are run first.</p>
    <ol class="plain-list stack">
      <li v-for="(entry, index) in store.project.entries" :key="entry.id" class="stack tight">
        <div class="row">
          <input
            type="checkbox"
            :aria-label="`Include ${entry.title}`"
            :checked="!entry.leftOutOfReport"
            @change="store.changeEntry(entry.id, { leftOutOfReport: !isChecked($event) })"
          />
          <input
            type="text"
            :aria-label="`Title of analysis ${index + 1}`"
            v-text-value="entry.title"
            @change="store.changeEntry(entry.id, { title: textIn($event).trim() || entry.title })"
          />
          <button class="icon" :aria-label="`Move ${entry.title} up`" :disabled="index === 0" @click="move(index, -1)">
            <ChevronUp />
          </button>
          <button
            class="icon"
            :aria-label="`Move ${entry.title} down`"
            :disabled="index === store.project.entries.length - 1"
            @click="move(index, 1)"
          >
            <ChevronDown />
          </button>
        </div>
        <textarea
          rows="1"
          placeholder="Notes"
          :aria-label="`Notes on ${entry.title}`"
          v-text-value="entry.notes"
          @change="store.changeEntry(entry.id, { notes: textIn($event) })"
        />
      </li>
    </ol>
    <p v-if="problem" class="callout serious" role="alert">{{ problem }}</p>
    <template #actions>
      <progress v-if="status" aria-label="Progress of the report" />
      <p class="grow muted clip" role="status">{{ status }}</p>
      <button
        v-for="(name, format) in formats"
        :key="format"
        :class="{ primary: format === 'xlsx' }"
        :disabled="chosen.length === 0 || status !== ''"
        @click="write(format)"
      >
        Export to {{ name }}
      </button>
    </template>
  </ModalDialog>
</template>

<style scoped>
progress {
  width: 70px;
  accent-color: var(--accent);
}
textarea {
  width: auto;
  margin: 0 60px 0 19px;
}
</style>
