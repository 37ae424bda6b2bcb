<script setup lang="ts">
import { watch } from 'vue'
import ChoiceField from '@renderer/common/ChoiceField.vue'
import { addFile, addSheet } from '@renderer/data/tables'
import { useDataView } from '@renderer/data/view-store'

const { tables } = defineProps<{ label: string; tables: string[] }>()
const chosen = defineModel<string | undefined>()
const view = useDataView()
watch(
  () => tables,
  (now, before) => {
    const added = now.find((name) => !before.includes(name))
    if (added) chosen.value = added
  },
)
</script>

<template>
  <div class="stack tight">
    <ChoiceField
      v-if="tables.length > 0"
      :model-value="chosen || undefined"
      :label="label"
      :choices="Object.fromEntries(tables.map((name) => [name, name]))"
      @update:model-value="chosen = $event"
    />
    <p v-else>The project has no other table yet.</p>
    <div class="row wrap">
      <button
        v-for="sheet in view.otherSheets.slice(0, 8)"
        :key="sheet"
        :class="{ link: tables.length > 0 }"
        @click="addSheet(sheet)"
      >
        Use the sheet {{ sheet }}
      </button>
      <button :class="{ link: tables.length > 0 }" @click="addFile()">Open another file…</button>
    </div>
  </div>
</template>
