<script setup lang="ts">
import { computed, ref } from 'vue'
import { asKey, asList } from '@shared/as-list'
import { formatNumber } from '@shared/format'
import { withoutKeys } from '@shared/methods/messages'
import { proposedSurvey, singleClusterRules, type Survey, surveyLabels as labels } from '@shared/survey'
import { counted, grouped, listed, quoted } from '@shared/text'
import ChoiceField from '@renderer/common/ChoiceField.vue'
import ColumnSelect from '@renderer/common/ColumnSelect.vue'
import ModalDialog from '@renderer/common/ModalDialog.vue'
import { useReply } from '@renderer/common/use-reply'
import { useInterface } from '@renderer/stores/interface'
import { useProject } from '@renderer/stores/project'

const [ui, store] = [useInterface(), useProject()]
const isNew = !store.project.survey || (ui.dialog?.kind === 'survey' && ui.dialog.isNew)
const draft = ref<Partial<Survey>>({
  ...(isNew && proposedSurvey(store.columns.map(({ name }) => name))),
  ...store.project.survey,
})
const strata = computed(() => asList(draft.value.strata))
const survey = computed((): Survey | undefined => {
  const { weights, strata, cluster, singleCluster } = draft.value
  return weights === undefined ? undefined : { weights, strata, cluster, singleCluster }
})
const { value: summary, problem } = useReply(
  'describeSurvey',
  () => store.table && survey.value && { ...store.table, survey: survey.value },
)
const counts = computed(() => {
  if (!summary.value) return []
  const { strata, units, rows, sumOfWeights, df } = summary.value
  return [
    ['Strata', grouped(strata)],
    ['Primary sampling units', grouped(units)],
    ['Degrees of freedom', grouped(df)],
    ['Rows with a weight', grouped(rows)],
    [
      'Sum of the weights',
      sumOfWeights < 1000 ? formatNumber(sumOfWeights, 'number') : grouped(Math.round(sumOfWeights)),
    ],
  ]
})
const singles = computed(() => summary.value?.singles ?? [])
const isFiltered = computed(() => store.table?.steps.some(({ step }) => step === 'filter'))

function setStratum(place: number, name?: string): void {
  const names = [...strata.value.slice(0, place), ...asList(name), ...strata.value.slice(place + 1)]
  draft.value.strata = asKey([...new Set(names)])
}

function close(): void {
  ui.dialog = undefined
}

function apply(design?: Survey): void {
  store.change({ survey: design })
  close()
}
</script>

<template>
  <ModalDialog :title="labels.title" :width="680" @close="close">
    <p class="muted">Set it once. Every analysis that can use it then describes the population that was surveyed.</p>
    <div class="sides">
      <div class="stack">
        <ColumnSelect v-model="draft.weights" :label="labels.weights" :columns="store.columns" :types="['number']" />
        <ColumnSelect
          :model-value="strata[0]"
          :label="labels.strata"
          :columns="store.columns"
          none="None"
          @update:model-value="setStratum(0, $event)"
        />
        <ColumnSelect
          v-for="(_, k) in strata"
          :key="k"
          :model-value="strata[k + 1]"
          :label="k === 0 ? 'Crossed with' : `And with (${k + 1})`"
          :columns="store.columns"
          none="No further column"
          @update:model-value="setStratum(k + 1, $event)"
        />
        <ColumnSelect
          v-model="draft.cluster"
          :label="labels.cluster"
          :columns="store.columns"
          none="None: each person was sampled singly"
          hint="Its labels may repeat from stratum to stratum."
        />
      </div>
      <div class="stack" role="status">
        <p v-if="!survey" class="hint">Choose the weight to see what the design comes to.</p>
        <p v-else-if="problem" class="callout serious">{{ withoutKeys(problem) }}</p>
        <template v-else-if="summary">
          <dl>
            <template v-for="[name, value] in counts" :key="name">
              <dt class="muted">{{ name }}</dt>
              <dd>{{ value }}</dd>
            </template>
          </dl>
          <p class="hint">
            Check these against the survey's own notes.
            <template v-if="isFiltered"
              >Strata and units are counted before your filters, and the rest after them.</template
            >
          </p>
        </template>
      </div>
    </div>
    <div
      v-if="singles.length > 0 || draft.singleCluster"
      class="stack tight"
      :class="{ 'callout caution': singles.length > 0 }"
    >
      <p v-if="singles.length > 0">
        {{ counted(singles.length, 'stratum has', 'strata have') }} only one unit: {{ listed(singles.map(quoted), 6) }}.
        If the file was cut down before import, import the whole file and filter here.
      </p>
      <ChoiceField
        v-model="draft.singleCluster"
        :label="labels.singleCluster"
        :choices="singleClusterRules"
        usual="refuse"
      />
    </div>
    <template #actions>
      <button v-if="store.project.survey" @click="apply()">Remove the design</button>
      <span class="grow" />
      <button @click="close">Cancel</button>
      <button class="primary" :disabled="!survey || problem !== undefined" @click="apply(survey)">Apply</button>
    </template>
  </ModalDialog>
</template>

<style scoped>
.sides {
  display: grid;
  grid-template-columns: repeat(2, minmax(0, 1fr));
  gap: 24px;
}
dl {
  display: grid;
  grid-template-columns: 1fr auto;
  gap: 6px 12px;
}
dd {
  text-align: right;
  font-variant-numeric: tabular-nums;
}
</style>
