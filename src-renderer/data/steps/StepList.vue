<script setup lang="ts">
import { ChevronUp, X } from '@lucide/vue'
import { computed, nextTick, useTemplateRef, watch } from 'vue'
import { describeStep, type Step } from '@shared/steps/catalog'
import { grouped } from '@shared/text'
import { moved } from '@renderer/common/inputs'
import { changeSteps } from '@renderer/data/column-steps'
import { useDataView } from '@renderer/data/view-store'
import { formOfStep } from './forms'
import { reasonIn } from './refusals'
import { columnsSetBy, groupsOfSteps, type StepGroup } from './step-groups'

const { steps } = defineProps<{ steps: Step[] }>()
const emit = defineEmits<{ select: [columns: string[]] }>()
const view = useDataView()
const list = useTemplateRef('list')
const groups = computed(() => groupsOfSteps(steps))
const failed = computed(() => view.info?.failedStep)
const holdsFailure = ({ first, steps: own }: StepGroup): boolean =>
  failed.value !== undefined && failed.value.index >= first && failed.value.index < first + own.length
const isWaiting = ({ first }: StepGroup): boolean => first > (failed.value?.index ?? Infinity)

function remarksOn({ first }: StepGroup): { text: string; isCaution?: boolean }[] {
  const { rowsBefore, rowsAfter, findings = [] } = view.info?.summaries[first] ?? {}
  const change =
    rowsAfter === rowsBefore ? [] : [{ text: `${grouped(rowsBefore ?? 0)} → ${grouped(rowsAfter ?? 0)} rows` }]
  return [...change, ...findings.filter(({ isCaution }) => isCaution)]
}

function edit(group: StepGroup): void {
  const [step] = group.steps
  if (formOfStep(step)) view.editStep(step, { index: group.first })
  else emit('select', columnsSetBy(group))
}

const stepsOf = (some: StepGroup[]): Step[] => some.flatMap((group) => group.steps)
const remove = (gone: StepGroup): void =>
  view.setSteps(view.tableName, stepsOf(groups.value.filter((group) => group !== gone)))

function moveUp(index: number): void {
  // Moving a failed step, or one past it, is how it is mended.
  if (failed.value) view.setSteps(view.tableName, stepsOf(moved(groups.value, index, -1)))
  else void changeSteps((now) => stepsOf(moved(groupsOfSteps(now), index, -1)))
}

watch(
  () => [groups.value.map(({ text }) => text), failed.value?.index] as const,
  async ([now], [before]) => {
    await nextTick()
    const index = failed.value ? groups.value.findIndex(holdsFailure) : now.findIndex((text) => !before.includes(text))
    list.value?.children[index]?.scrollIntoView({ block: 'nearest' })
  },
)
</script>

<template>
  <section aria-label="Steps">
    <h3>Steps ({{ groups.length }})</h3>
    <p v-if="groups.length === 0" class="hint none">
      What you do to the data is listed here, and can be changed or undone.
    </p>
    <ol v-else ref="list" class="plain-list scroll grow">
      <li v-for="(group, index) in groups" :key="index" :class="{ muted: isWaiting(group) }">
        <div class="row">
          <button
            class="quiet grow"
            :title="group.steps.slice(0, 20).map(describeStep).join('\n')"
            @click="edit(group)"
          >
            <span class="muted number">{{ index + 1 }}.</span><span class="two-lines">{{ group.text }}</span>
          </button>
          <button class="icon" :aria-label="`Move step ${index + 1} up`" :disabled="index === 0" @click="moveUp(index)">
            <ChevronUp />
          </button>
          <button class="icon" :aria-label="`Remove step ${index + 1}`" @click="remove(group)"><X /></button>
        </div>
        <p
          v-for="{ text, isCaution } in remarksOn(group)"
          :key="text"
          class="hint remark"
          :class="{ caution: isCaution }"
        >
          {{ reasonIn(text) }}
        </p>
        <p v-if="failed && holdsFailure(group)" class="callout serious small" role="alert">
          {{ reasonIn(failed.message) }} The data are shown as they stand before this step.
        </p>
      </li>
    </ol>
  </section>
</template>

<style scoped>
section {
  display: flex;
  flex: none;
  flex-direction: column;
}
h3 {
  padding: 7px 14px 3px;
}
.none {
  padding: 0 14px;
}
ol {
  padding: 0 6px 8px 10px;
}
.row {
  align-items: start;
  gap: 0;
}
.quiet {
  align-items: start;
  gap: 4px;
  min-height: 24px;
  padding: 3px 4px;
  font-size: 12px;
  font-weight: 400;
  line-height: 1.35;
}
.two-lines {
  -webkit-line-clamp: 3;
}
.number {
  flex: none;
  min-width: 14px;
}
.remark {
  margin: 0 8px 3px 23px;
}
.caution {
  color: var(--caution);
}
</style>
