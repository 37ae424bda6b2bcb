<script setup lang="ts">
import {
  BookOpenText,
  CircleHelp,
  Ellipsis,
  FileText,
  Footprints,
  Palette,
  Plus,
  Redo2,
  Save,
  Table2,
  Undo2,
} from '@lucide/vue'
import { nextTick, shallowRef } from 'vue'
import { itemsOf } from '@shared/manuscript/items'
import type { Entry } from '@shared/project'
import icon from '../assets/icon.svg'
import { perform } from './commands'
import ActionMenu, { type MenuItem } from './common/ActionMenu.vue'
import { textIn } from './common/inputs'
import DeleteEntryDialog from './manuscript/DeleteEntryDialog.vue'
import { useManuscript } from './manuscript/store'
import { useInterface } from './stores/interface'
import { useProject } from './stores/project'
import { useRuns } from './stores/runs'
import { vTextValue } from './common/text-value'

const [ui, store, runs] = [useInterface(), useProject(), useRuns()]
const manuscript = useManuscript()
/** The analysis about whose deletion she is being asked. */
const doomed = shallowRef<Entry>()

function statusOf(entry: Entry): string {
  if (runs.running.has(entry.id)) return 'Running…'
  if (runs.isCurrent(entry)) return ''
  return runs.needsOf(entry).length > 0 ? 'Incomplete' : runs.results.has(entry.id) ? 'Out of date' : 'No result'
}

async function rename({ id }: Entry): Promise<void> {
  ui.view = { kind: 'entry', id }
  await nextTick()
  // The menu gives the focus back to its button as it closes.
  setTimeout(() => document.querySelector<HTMLInputElement>('#entry-title')?.select(), 50)
}

function remove(entry: Entry): void {
  if (manuscript.restingOn(entry).length > 0) doomed.value = entry
  else store.removeEntry(entry.id)
}

const actionsFor = (entry: Entry): MenuItem[] => [
  { label: 'Rename', act: () => rename(entry) },
  { label: 'Duplicate', act: () => store.addEntry(entry) },
  { label: 'Delete', act: () => remove(entry) },
]
</script>

<template>
  <nav aria-label="Project">
    <div class="row">
      <img :src="icon" alt="" width="22" height="22" />
      <input
        type="text"
        class="inline"
        aria-label="Project title"
        :title="store.project.title"
        v-text-value="store.project.title"
        @change="store.change({ title: textIn($event).trim() || 'Untitled' })"
      />
    </div>
    <button class="quiet" :aria-current="ui.view.kind === 'data'" @click="perform('show-data')"><Table2 />Data</button>
    <p class="eyebrow">Analyses</p>
    <ul class="plain-list scroll">
      <li v-for="entry in store.project.entries" :key="entry.id" class="row">
        <button
          class="quiet grow entry"
          :aria-current="entry === store.entry"
          @click="ui.view = { kind: 'entry', id: entry.id }"
        >
          {{ entry.title }}
          <span v-if="entry !== store.entry && statusOf(entry)" class="hint">{{ statusOf(entry) }}</span>
        </button>
        <ActionMenu class="icon" :label="`Actions for ${entry.title}`" :items="actionsFor(entry)"
          ><Ellipsis
        /></ActionMenu>
      </li>
    </ul>
    <button class="quiet add" :aria-current="ui.view.kind === 'gallery'" @click="perform('new-analysis')">
      <Plus />New analysis
    </button>
    <button class="quiet manuscript" :aria-current="ui.view.kind === 'manuscript'" @click="perform('show-manuscript')">
      <BookOpenText />Manuscript<span class="hint" aria-hidden="true">{{ itemsOf(store.project).length || '' }}</span>
    </button>
    <span class="grow" />
    <button
      v-if="ui.walkThrough && ui.walkThrough.fileId === store.project.data?.id"
      class="quiet add"
      @click="ui.dialog = { kind: 'help', page: ui.walkThrough.page }"
    >
      <Footprints />Walk-through
    </button>
    <button class="quiet" @click="perform('report')"><FileText />Report</button>
    <button class="quiet" @click="perform('house-style')"><Palette />House style</button>
    <button class="quiet" @click="perform('help')"><CircleHelp />Help</button>
    <div class="row foot">
      <button class="quiet grow" @click="perform('save')">
        <Save />Save<span v-if="store.isDirty" class="hint">(edited)</span>
      </button>
      <button class="icon" aria-label="Undo" title="Undo" :disabled="!store.canUndo" @click="store.undo">
        <Undo2 />
      </button>
      <button class="icon" aria-label="Redo" title="Redo" :disabled="!store.canRedo" @click="store.redo">
        <Redo2 />
      </button>
    </div>
    <DeleteEntryDialog v-if="doomed" :entry="doomed" @close="doomed = undefined" />
  </nav>
</template>

<style scoped>
nav {
  display: flex;
  flex: none;
  flex-direction: column;
  gap: 3px;
  width: 196px;
  padding: 9px 8px 6px;
  border-right: 1px solid var(--line);
}
nav > :first-child {
  gap: 2px;
  margin: 0 0 8px 6px;
}
.eyebrow {
  margin: 12px 11px 2px;
}
li {
  gap: 0;
}
.entry {
  flex-direction: column;
  align-items: start;
  justify-content: center;
  gap: 0;
  line-height: 1.3;
  padding-block: 5px;
  overflow-wrap: anywhere;
}
.add {
  color: var(--accent);
}
.manuscript {
  margin-top: 9px;
}
.foot {
  gap: 0;
  margin-top: 3px;
  padding-top: 5px;
  border-top: 1px solid var(--line);
}
</style>
