<script setup lang="ts">
import { ArrowDown, ArrowUp, X } from '@lucide/vue'
import { computed, ref } from 'vue'
import { asList, partsOfTerm } from '@shared/analysis'
import type { ColumnInfo } from '@shared/data-view'
import { methodOf } from '@shared/methods/catalog'
import type { Role } from '@shared/methods/declaration'
import { formOf } from '@shared/methods/form'
import type { Entry } from '@shared/project'
import ColumnName from '@renderer/common/ColumnName.vue'
import { isChecked, mostColumnsListed, toggled, withEntry } from '@renderer/common/inputs'
import TypeIcon from '@renderer/common/TypeIcon.vue'
import { useProject } from '@renderer/stores/project'
import AddModel from './AddModel.vue'
import RoleColumn from './RoleColumn.vue'
import { acceptsText, columnDragType } from './roles'

const { entry, name, role, terms, side, isList } = defineProps<{
  entry: Entry
  name: string
  role: Role
  terms: string[]
  /** For the two boxes that share a regression's covariates. */
  side?: 'exposure' | 'adjusters'
  /** Decides what is asked about each column. */
  readAs: Role['accepts']
  isTarget: boolean
  isRequired: boolean
  /** Its columns are analysed one at a time, so they have no interactions, and may be very many. */
  isList?: boolean
}>()
const emit = defineEmits<{
  point: [box: string]
  target: []
  add: [columns: ColumnInfo[]]
  change: [terms: string[]]
  move: [term: string]
}>()
const store = useProject()
const isOpened = ref(false)
const mostShown = computed(() => (isOpened.value ? mostColumnsListed : !isList ? 100 : terms.length > 8 ? 4 : 8))
const columnNamed = (wanted: string): ColumnInfo | undefined => store.columns.find((column) => column.name === wanted)
const partsOf = (term: string): string[] => partsOfTerm(term, (part) => columnNamed(part) !== undefined)
/** What an interaction can be made of. A regression offers it once, for both of its boxes. */
const plainTerms = computed(() => {
  if (isList) return []
  if (side)
    return side === 'adjusters' ? asList(entry.variables?.[name]).filter((term) => partsOf(term).length === 1) : []
  const borrowed = (role.interactsWith ?? []).flatMap((other) => asList(entry.variables?.[other]))
  return [...new Set([...terms, ...borrowed])].filter((term) => partsOf(term).length === 1)
})
const worded = computed(() => ({
  ...role,
  ...role.wordsIn?.(formOf(methodOf(entry.method), { variables: entry.variables, options: entry.options })),
}))
const invitation = computed(() =>
  terms.length === 0
    ? `Add ${acceptsText(side === 'exposure' ? { ...role, many: false } : worded.value)}`
    : 'Add another',
)
const moveLabel = (term: string): string =>
  side === 'exposure' ? `Only adjust for ${term}` : `Make ${term} an exposure`
/** The columns picked so far for a new interaction. */
const factors = ref<string[]>()

function addInteraction(): void {
  const term = factors.value?.join(':') ?? ''
  if (!terms.includes(term)) emit('change', [...terms, term])
  factors.value = undefined
}

function setNone(isNone: boolean): void {
  store.changeEntry(entry.id, { variables: withEntry(entry.variables, name, isNone ? [] : undefined) })
}

function onDrop({ dataTransfer }: DragEvent): void {
  const names = JSON.parse(dataTransfer?.getData(columnDragType) || '[]') as string[]
  const columns = names.flatMap((each) => columnNamed(each) ?? [])
  if (columns.length > 0) emit('add', columns)
}

/** An interaction goes with any of its columns. */
const remove = (gone: string): void =>
  emit(
    'change',
    terms.filter((term) => term !== gone && !partsOf(term).includes(gone)),
  )
</script>

<template>
  <div class="field" role="group" :aria-label="role.label" @dragover.prevent @drop="onDrop">
    <span :title="worded.help">{{ role.label }} <span v-if="!isRequired" class="hint optional">optional</span></span>
    <div class="box" :class="{ target: isTarget, empty: terms.length === 0 }">
      <div v-for="(term, index) in terms.slice(0, mostShown)" :key="term" class="term">
        <div class="row">
          <TypeIcon
            v-if="columnNamed(term)"
            :type="entry.columns?.[term]?.type ?? columnNamed(term)?.type ?? 'number'"
          />
          <span class="grow" :title="term">
            <ColumnName :name="partsOf(term).join(' × ')" :among="store.columns" />
            <span v-if="columnNamed(term)?.label" class="hint two-lines">{{ columnNamed(term)?.label }}</span>
          </span>
          <button
            v-if="side && columnNamed(term)"
            class="icon"
            :aria-label="moveLabel(term)"
            :title="moveLabel(term)"
            @click="emit('move', term)"
          >
            <component :is="side === 'exposure' ? ArrowDown : ArrowUp" />
          </button>
          <button class="icon" :aria-label="`Remove ${term}`" @click="remove(term)"><X /></button>
        </div>
        <RoleColumn
          v-for="column in [columnNamed(term) ?? []].flat()"
          :key="column.name"
          :entry="entry"
          :role="{ ...role, accepts: readAs, hasUnit: name === 'replicates' && index > 0 ? undefined : role.hasUnit }"
          :column="column"
        />
        <slot v-for="column in [columnNamed(term) ?? []].flat()" :key="column.name" :column="column" />
      </div>
      <p v-if="terms.length > mostShown" class="term hint">
        and {{ terms.length - mostShown }} more
        <button v-if="!isOpened" class="link" @click="isOpened = true">Show them</button>
      </p>
      <button
        v-if="terms.length === 0 || role.many"
        class="quiet add hint"
        :aria-label="`${invitation} to ${role.label}`"
        @click="emit('target')"
      >
        {{ invitation }}
      </button>
    </div>
    <p v-if="terms.length === 0 && side !== 'adjusters'" class="hint">{{ worded.help }}</p>
    <label v-if="role.none && terms.length === 0" class="row">
      <input type="checkbox" :checked="entry.variables?.[name] !== undefined" @change="setNone(isChecked($event))" />{{
        role.none
      }}
    </label>
    <div v-if="factors" class="stack tight">
      <p class="hint">Choose the columns that interact:</p>
      <div class="row wrap tight">
        <button
          v-for="term in plainTerms"
          :key="term"
          class="factor"
          :aria-label="term"
          :aria-pressed="factors.includes(term)"
          @click="factors = toggled(factors, term)"
        >
          <ColumnName :name="term" :among="store.columns" />
        </button>
      </div>
      <div class="row">
        <button class="primary" :disabled="factors.length < 2" @click="addInteraction">Add interaction</button>
        <button @click="factors = undefined">Cancel</button>
      </div>
    </div>
    <div
      v-else-if="
        terms.length > 4 ||
        (side === 'adjusters' && terms.length > 0) ||
        (role.accepts === 'terms' && plainTerms.length > 1)
      "
      class="row wrap"
    >
      <button v-if="role.accepts === 'terms' && plainTerms.length > 1" class="link" @click="factors = []">
        + Interaction
      </button>
      <AddModel v-if="side === 'adjusters' && terms.length > 0" :entry="entry" @point="emit('point', $event)" />
      <span class="grow" />
      <button v-if="terms.length > 4" class="link" @click="emit('change', [])">Remove all</button>
    </div>
  </div>
</template>

<style scoped>
.optional {
  font-weight: 400;
}
.box {
  border: 1px solid var(--line);
  border-radius: 6px;
  background: var(--surface);
}
.box.empty {
  border: 1px dashed var(--strong-line);
}
.box.target {
  border-color: var(--accent);
  box-shadow: 0 0 0 2px var(--accent-wash);
}
.term {
  padding: 2px 2px 2px 8px;
}
.term + * {
  border-top: 1px solid var(--line);
}
.factor {
  max-width: 100%;
}
.add {
  width: 100%;
  padding-left: 8px;
  border-radius: 0 0 5px 5px;
  color: var(--muted);
  font-size: 12px;
  font-weight: 400;
}
</style>
