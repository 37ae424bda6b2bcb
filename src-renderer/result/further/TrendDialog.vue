<script setup lang="ts">
import { ArrowDown, ArrowUp } from '@lucide/vue'
import { computed, ref, watch } from 'vue'
import { asList } from '@shared/analysis'
import type { TrendRequest } from '@shared/contrasts'
import { columnInFormula, textInFormula } from '@shared/formula-reference'
import { findEventLevel } from '@shared/levels'
import type { Entry } from '@shared/project'
import ChoiceField from '@renderer/common/ChoiceField.vue'
import ColumnSelect from '@renderer/common/ColumnSelect.vue'
import { moved, numbersIn } from '@renderer/common/inputs'
import TextField from '@renderer/common/TextField.vue'
import { useReply } from '@renderer/common/use-reply'
import { useProject } from '@renderer/stores/project'
import QuestionDialog from './QuestionDialog.vue'
import { choicesOf, type Covariate } from './suits'

const { entry, covariates } = defineProps<{ entry: Entry; covariates: Covariate[] }>()
const emit = defineEmits<{ ask: [changes: Partial<Entry>]; close: [] }>()
const store = useProject()
const earlier = entry.contrasts?.trend ?? []
const isNew = ({ name }: Covariate): boolean => !earlier.some(({ column }) => column === name)
const name = ref((covariates.find((each) => each.isOrdered && isNew(each)) ?? covariates[0]).name)
const column = computed(() => covariates.find((each) => each.name === name.value) ?? covariates[0])
const kind = ref<'ranks' | 'medians' | 'typed'>('ranks')
const order = ref<string[]>([])
const [source, typed] = [ref<string>(), ref<string>()]
const isCaseControl = ref<'yes' | 'no'>()
const isOrderRight = ref(false)
watch(
  column,
  ({ levels, cut }) => {
    order.value = levels
    source.value = cut?.column
    isOrderRight.value = false
  },
  { immediate: true },
)

const [outcome] = asList(entry.variables?.outcome)
const mayHaveControls = entry.method === 'logistic' && entry.variables?.trials === undefined
const asksOfDesign = computed(() => mayHaveControls && kind.value === 'medians' && !column.value.cut?.among)
const { value: summary } = useReply('summarizeColumn', () =>
  mayHaveControls && store.table ? { ...store.table, column: outcome } : undefined,
)
const controls = computed(() => {
  const levels = summary.value?.levels ?? []
  const info = store.columns.find((each) => each.name === outcome)
  const codes = levels[0]?.value === undefined ? undefined : levels.map(({ value }) => value ?? NaN)
  const names = levels.map(({ level }) => level)
  const event = names.at(findEventLevel(names, codes, entry.columns?.[outcome]?.event ?? info?.event) ?? names.length)
  return event && `${columnInFormula(outcome)} != ${info?.type === 'category' ? textInFormula(event) : event}`
})

const request = computed((): TrendRequest | undefined => {
  if (kind.value === 'ranks') return { column: name.value }
  if (kind.value === 'typed') {
    const given = numbersIn(typed.value ?? '')
    const scores = given.filter((score) => typeof score === 'number')
    return scores.length === given.length && scores.length === order.value.length
      ? { column: name.value, scores }
      : undefined
  }
  const among = asksOfDesign.value && isCaseControl.value === 'yes' ? controls.value : undefined
  if (!source.value || (asksOfDesign.value && isCaseControl.value !== 'no' && !among)) return undefined
  const own = source.value === column.value.cut?.column ? undefined : source.value
  return { column: name.value, scores: 'medians', source: own, among }
})

function add(): void {
  if (!request.value) return
  const trend = [...earlier.filter((each) => each.column !== name.value), request.value]
  // An order would otherwise make its first level the reference.
  const settings = { ...entry.columns?.[name.value], order: order.value, reference: column.value.reference }
  emit('ask', {
    contrasts: { trend },
    ...(!column.value.isOrdered && { columns: { ...entry.columns, [name.value]: settings } }),
  })
}
</script>

<template>
  <QuestionDialog
    question="trend"
    :is-complete="request !== undefined && (column.isOrdered || isOrderRight)"
    @add="add"
    @close="emit('close')"
  >
    <ChoiceField v-model="name" label="Across the levels of" :choices="choicesOf(covariates)" />
    <fieldset v-if="!column.isOrdered" class="stack tight">
      <legend>Put its levels in order, from lowest to highest</legend>
      <div v-for="(level, k) in order" :key="level" class="row">
        <span class="grow clip">{{ k + 1 }}. {{ level }}</span>
        <button class="icon" :aria-label="`Move ${level} up`" @click="order = moved(order, k, -1)"><ArrowUp /></button>
        <button class="icon" :aria-label="`Move ${level} down`" @click="order = moved(order, k, 1)">
          <ArrowDown />
        </button>
      </div>
      <label class="row"><input v-model="isOrderRight" type="checkbox" />This order is right</label>
    </fieldset>
    <ChoiceField
      v-model="kind"
      label="Score each level by"
      :choices="{ ranks: 'Its rank: 1, 2, 3…', medians: 'Its median of a number', typed: 'A number that I type' }"
    />
    <template v-if="kind === 'medians'">
      <ColumnSelect v-model="source" label="Median of" :columns="store.columns" :types="['number']" />
      <ChoiceField
        v-if="asksOfDesign"
        v-model="isCaseControl"
        label="Is this a case-control study?"
        :choices="{ yes: 'Yes: take the medians of the controls', no: 'No: take the medians of everybody' }"
      />
    </template>
    <TextField v-if="kind === 'typed'" v-model="typed" label="Scores" :hint="`One for each of: ${order.join('; ')}.`" />
  </QuestionDialog>
</template>
