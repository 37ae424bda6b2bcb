<script setup lang="ts">
import { Sheet } from '@lucide/vue'
import { computed } from 'vue'
import type { Replies } from '@shared/ipc'
import { methodOf } from '@shared/methods/catalog'
import { questions } from '@shared/methods/declaration'
import { openExample, openExampleWorkbook, openStudy } from '@renderer/commands'

const { examples } = defineProps<Pick<Replies['startInfo'], 'studies' | 'examples'>>()

/** The examples of what most studies need, under her names for them. */
const leading: Record<string, [name: string, about: string]> = {
  'descriptive-table': ['Table 1', 'The sample, by group'],
  logistic: ['Logistic regression', 'Cases and controls, or yes and no'],
  'conditional-logistic': ['Matched regression', 'Cases with their own controls'],
  cox: ['Cox regression', 'The time until an event'],
  repeat: ['Table 2', 'Crude and adjusted ratios'],
  'kaplan-meier': ['Survival curves', 'Kaplan-Meier and the log-rank test'],
  rates: ['Rates', 'Events per person-time'],
  'repeat-outbreak': ['Outbreak table', 'Attack rates for many foods'],
  explore: ['Plots', 'A look at the data'],
}

const groups = computed(() =>
  Object.entries(questions).map(([question, heading]) => ({
    heading,
    members: examples.filter(({ id, method }) => !(id in leading) && methodOf(method).questions[0] === question),
  })),
)
</script>

<template>
  <section class="stack scroll examples" aria-label="Examples">
    <div>
      <h2>Whole studies</h2>
      <p class="muted">Open one finished, or do it yourself from its workbook, with a walk-through.</p>
    </div>
    <ul class="plain-list cards">
      <li v-for="{ id, title, design, summary, credit, workbook } in studies" :key="id" class="study">
        <button class="card" :data-study="id" :title="credit" @click="openStudy(id)">
          <span class="eyebrow">{{ design }}</span>{{ title }}<span class="hint">{{ summary }}</span>
        </button>
        <button
          class="link"
          :aria-label="`Start from the workbook: ${design}`"
          @click="openExampleWorkbook(workbook, `studies/${id}`)"
        >
          <Sheet />Start from the workbook
        </button>
      </li>
    </ul>
    <div>
      <h2>One table or figure</h2>
      <p class="muted">Each opens with example data and its form filled in.</p>
    </div>
    <ul class="plain-list cards">
      <li v-for="([name, about], id) in leading" :key="id">
        <button class="card" :data-example="id" @click="openExample(id)">
          {{ name }}<span class="hint">{{ about }}</span>
        </button>
      </li>
    </ul>
    <details>
      <summary>Examples of the other methods</summary>
      <template v-for="{ heading, members } in groups" :key="heading">
        <h3 class="eyebrow">{{ heading }}</h3>
        <ul class="plain-list cards others">
          <li v-for="{ id, method, title } in members" :key="id">
            <button class="card" :data-example="id" @click="openExample(id)">
              {{ title }}<span class="hint">{{ methodOf(method).name }}</span>
            </button>
          </li>
        </ul>
      </template>
    </details>
  </section>
</template>

<style scoped>
.examples {
  --card-width: 220px;
  padding: 40px 44px 32px;
}
.examples > div,
details {
  margin-top: 16px;
}
.study {
  display: grid;
  grid-template-rows: 1fr auto;
  gap: 4px;
}
.study .link {
  justify-self: start;
  margin-left: 10px;
}
.card .eyebrow {
  color: var(--accent);
}
h3 {
  margin: 16px 0 4px;
}
.others {
  --card-width: 270px;
}
.others .card {
  font-weight: 520;
}
</style>
