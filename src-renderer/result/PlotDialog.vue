<script setup lang="ts">
import { computed, ref } from 'vue'
import { failureOf } from '@shared/errors'
import type { PlotEdit } from '@shared/house-style'
import type { Plot } from '@shared/plot'
import type { Entry } from '@shared/project'
import { call } from '@renderer/api'
import { numberOrText, textIn, withEntry } from '@renderer/common/inputs'
import ModalDialog from '@renderer/common/ModalDialog.vue'
import { useInterface } from '@renderer/stores/interface'
import { useProject } from '@renderer/stores/project'
import { PlotChart } from './lazy-chart'
import { vTextValue } from '@renderer/common/text-value'

const { entry, plot } = defineProps<{ entry: Entry; plot: Plot }>()
const emit = defineEmits<{ close: [] }>()
const [ui, store] = [useInterface(), useProject()]
const edit = computed(() => entry.plotEdits?.[plot.id] ?? {})
const widthMm = ref(170)
const dpi = ref(600)
const problem = ref('')
const axes = computed(() => {
  if (plot.kind === 'flow') return []
  const x = plot.kind === 'forest' ? plot.axis.label : plot.kind === 'bars' ? plot.categoryLabel : plot.x.label
  const horizontal = {
    key: 'x',
    name: 'Horizontal axis',
    label: x,
    hasRange: plot.kind === 'forest' || plot.kind === 'xy',
  } as const
  return plot.kind === 'forest'
    ? [horizontal]
    : [
        horizontal,
        { key: 'y', name: 'Vertical axis', label: plot.y.label, hasRange: plot.kind !== 'heat-map' } as const,
      ]
})

function set(key: keyof PlotEdit, text: string): void {
  const number = numberOrText(text)
  const value = /M(in|ax)$/.test(key) ? (typeof number === 'number' ? number : undefined) : text.trim() || undefined
  store.changeEntry(entry.id, { plotEdits: withEntry(entry.plotEdits, plot.id, { ...edit.value, [key]: value }) })
}

async function save(format: 'png' | 'svg'): Promise<void> {
  try {
    const name = await call('savePlot', {
      project: store.project,
      entryId: entry.id,
      plotId: plot.id,
      format,
      widthMm: widthMm.value,
      dpi: dpi.value,
    })
    ui.tellSaved(name)
    if (name) emit('close')
  } catch (error) {
    problem.value = failureOf(error).message
  }
}
</script>

<template>
  <ModalDialog title="Edit and save the plot" :width="920" @close="emit('close')">
    <div class="halves">
      <div class="stack">
        <label class="field"
          ><span>Title</span
          ><input
            type="text"
            :placeholder="plot.title"
            v-text-value="edit.title"
            @change="set('title', textIn($event))"
        /></label>
        <fieldset v-for="{ key, name, label, hasRange } in axes" :key="key" class="stack tight">
          <legend>{{ name }}</legend>
          <input
            type="text"
            :aria-label="`${name}: label`"
            :placeholder="label"
            v-text-value="edit[`${key}Label`]"
            @change="set(`${key}Label`, textIn($event))"
          />
          <div v-if="hasRange" class="row">
            <input
              type="text"
              :aria-label="`${name}: from`"
              placeholder="From"
              v-text-value="edit[`${key}Min`]"
              @change="set(`${key}Min`, textIn($event))"
            />
            <input
              type="text"
              :aria-label="`${name}: to`"
              placeholder="To"
              v-text-value="edit[`${key}Max`]"
              @change="set(`${key}Max`, textIn($event))"
            />
          </div>
        </fieldset>
        <label class="field">
          <span>Width when saved</span>
          <select v-model="widthMm">
            <option :value="85">One column (85 mm)</option>
            <option :value="120">One and a half (120 mm)</option>
            <option :value="170">Full page (170 mm)</option>
          </select>
        </label>
        <label class="field">
          <span>Resolution of a PNG</span>
          <select v-model="dpi">
            <option v-for="each in [300, 600, 1200]" :key="each" :value="each">{{ each }} dpi</option>
          </select>
        </label>
      </div>
      <div class="stack">
        <h3>{{ edit.title ?? plot.title }}</h3>
        <PlotChart :plot="plot" :edit="edit" />
        <p class="hint">
          The title heads the plot in reports. A saved image has none, since journals set it as the legend.
        </p>
      </div>
    </div>
    <p v-if="problem" class="callout serious" role="alert">{{ problem }}</p>
    <template #actions>
      <button @click="emit('close')">Done</button>
      <button @click="save('svg')">Save as SVG…</button>
      <button class="primary" @click="save('png')">Save as PNG…</button>
    </template>
  </ModalDialog>
</template>

<style scoped>
.halves {
  display: grid;
  grid-template-columns: 230px minmax(0, 1fr);
  gap: 24px;
}
</style>
