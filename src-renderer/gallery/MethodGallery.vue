<script setup lang="ts">
import { CircleHelp } from '@lucide/vue'
import { computed, onMounted, ref, useTemplateRef } from 'vue'
import { startingRows } from '@shared/entry-rows'
import { methods } from '@shared/methods/catalog'
import {
  errorSources,
  type MethodDeclaration,
  type Question,
  questions,
  studyDesigns,
} from '@shared/methods/declaration'
import { startingOptions } from '@shared/methods/form'
import { comparisonId, comparisonName } from '@shared/project'
import { useInterface } from '@renderer/stores/interface'
import { useProject } from '@renderer/stores/project'

const [ui, store] = [useInterface(), useProject()]
const search = ref('')
const design = ref<keyof typeof studyDesigns | ''>('')
const source = ref<keyof typeof errorSources | ''>('')
const searchBox = useTemplateRef('searchBox')
onMounted(() => searchBox.value?.focus())

function isFound({ name, summary, keywords, questions: own }: MethodDeclaration): boolean {
  const text = [name, summary, ...keywords, ...own.map((question) => questions[question])].join(' ').toLowerCase()
  return search.value
    .toLowerCase()
    .split(/\s+/)
    .every((word) => text.includes(word))
}

function suitsError({ errorGuide }: MethodDeclaration): boolean {
  return (
    (!design.value || Boolean(errorGuide?.designs.includes(design.value))) &&
    (!source.value || Boolean(errorGuide?.sources.includes(source.value)))
  )
}

const groups = computed(() =>
  (Object.keys(questions) as Question[]).flatMap((question) => {
    const found = methods.filter((method) => method.questions.includes(question) && isFound(method))
    found.sort((a, b) => a.questions.indexOf(question) - b.questions.indexOf(question))
    return found.length === 0 ? [] : [{ question, members: question === 'error' ? found.filter(suitsError) : found }]
  }),
)
const needsFile = ({ data = 'required' }: MethodDeclaration): boolean => data === 'required' && !store.project.data

function start(method: MethodDeclaration): void {
  const { id, name, data, options } = method
  // With no file open, a method that can work from typed counts starts with them.
  const typed =
    data === 'optional' && !store.project.data
      ? Object.keys(options).filter((key) => options[key].kind === 'fields')
      : []
  const rows = startingRows(store.project.steps, method)
  store.addEntry({
    method: id,
    title: name,
    ...rows,
    options: { ...startingOptions(method), ...Object.fromEntries(typed.map((key) => [key, {}])), ...rows.options },
  })
}
</script>

<template>
  <div class="gallery stack scroll">
    <div class="row">
      <h1 class="grow">What do you want to find out?</h1>
      <input
        ref="searchBox"
        v-model="search"
        type="search"
        aria-label="Search the methods"
        placeholder="Search: odds ratio, Firth, survival…"
      />
    </div>
    <section v-for="{ question, members } in groups" :key="question" class="stack">
      <h2>{{ questions[question] }}</h2>
      <div v-if="question === 'error'" class="row guide">
        <label class="field">
          <span>My study is a</span>
          <select v-model="design">
            <option value="">Any design</option>
            <option v-for="(label, key) in studyDesigns" :key="key" :value="key">{{ label }}</option>
          </select>
        </label>
        <label class="field">
          <span>What I know about the error</span>
          <select v-model="source">
            <option value="">Anything</option>
            <option v-for="(label, key) in errorSources" :key="key" :value="key">{{ label }}</option>
          </select>
        </label>
      </div>
      <p v-if="members.length === 0" class="muted">
        No method takes that combination. If you can work out the error variance from your information, choose that
        instead.
      </p>
      <ul class="plain-list">
        <li v-for="method in members" :key="method.id">
          <button class="card" :disabled="needsFile(method)" @click="start(method)">
            {{ method.name
            }}<span class="hint">{{ method.summary }}{{ needsFile(method) ? ' Needs a data file.' : '' }}</span>
          </button>
          <button
            class="icon"
            :aria-label="`Help on ${method.name}`"
            @click="ui.dialog = { kind: 'help', method: method.id }"
          >
            <CircleHelp />
          </button>
        </li>
      </ul>
    </section>
    <p v-if="groups.length === 0" class="muted">No method matches “{{ search }}”.</p>
    <section v-if="store.project.entries.length > 1" class="stack">
      <h2>Compare my analyses</h2>
      <ul class="plain-list">
        <li>
          <button class="card" @click="store.addEntry({ method: comparisonId, title: comparisonName })">
            {{ comparisonName
            }}<span class="hint"
              >Several of your analyses in one table and one forest plot, with tests of nested models.</span
            >
          </button>
        </li>
      </ul>
    </section>
  </div>
</template>

<style scoped>
.gallery {
  gap: 22px;
  padding: 22px 30px 40px;
}
input[type='search'] {
  width: 300px;
}
ul {
  display: grid;
  grid-template-columns: repeat(auto-fill, minmax(290px, 1fr));
  gap: 8px;
}
li {
  position: relative;
}
.card {
  flex-direction: column;
  align-items: start;
  gap: 3px;
  width: 100%;
  height: 100%;
  padding: 11px 36px 11px 14px;
  border-radius: 8px;
  font-weight: 600;
}
.card:hover:enabled {
  border-color: var(--accent);
  background: var(--surface);
}
.card .hint {
  font-size: 12px;
  font-weight: 400;
}
.icon {
  position: absolute;
  top: 8px;
  right: 7px;
}
.guide {
  gap: 12px;
}
</style>
