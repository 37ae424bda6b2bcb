<script setup lang="ts">
import { computed, nextTick, ref, useTemplateRef, watch } from 'vue'
import { openExample, openExampleWorkbook, openStudy } from '@renderer/commands'
import ModalDialog from '@renderer/common/ModalDialog.vue'
import { wantedWords } from '@renderer/common/search'
import { useInterface } from '@renderer/stores/interface'
import { HelpText } from './HelpText'
import { contents, type Hit, pages, searchHelp } from './manual'
import { anchorOf, exampleAt, workbookOf } from './page'

const { first, firstSearch = '' } = defineProps<{ first?: string; firstSearch?: string }>()
const ui = useInterface()
const [id, search] = [ref(first?.split('#')[0]), ref(firstSearch)]
const article = useTemplateRef('article')
const list = useTemplateRef('list')
const page = computed(() => pages.find((each) => each.id === id.value) ?? pages[0])
const wanted = computed(() => wantedWords(search.value))
const hits = computed(() => (wanted.value.length > 0 ? searchHelp(search.value) : undefined))
const groups = computed((): [string, Hit[]][] =>
  hits.value
    ? [[hits.value.length > 0 ? 'Found in' : 'Nothing found', hits.value]]
    : Object.entries(contents).map(([title, own]) => [title, own.map((each) => ({ page: each, section: '' }))]),
)
const example = computed(() => {
  const [folder, name] = page.value.id.split('/')
  return {
    methods: { label: 'Open its example study', open: () => openExample(name) },
    studies: { label: 'Open the finished study', open: () => openStudy(name) },
  }[folder]
})
const workbook = computed(() => workbookOf(page.value))

async function follow(target: string): Promise<void> {
  const linked = exampleAt(target)
  if (linked) return 'id' in linked ? openExample(linked.id) : openExampleWorkbook(linked.workbook, page.value.id)
  const [pageId, anchor] = target.split('#')
  id.value = pageId
  await nextTick()
  const sections = Array.from(article.value?.querySelectorAll('section') ?? [])
  const section = sections.find(({ dataset }) => anchor && dataset.anchor === anchor)
  ;(section ?? article.value?.firstElementChild)?.scrollIntoView()
  section?.querySelector('mark')?.scrollIntoView({ block: 'nearest' })
  list.value?.querySelector('[aria-current="true"]')?.scrollIntoView({ block: 'nearest' })
}

const show = (hit: Hit): Promise<void> => follow(`${hit.page.id}#${anchorOf(hit.section)}`)
watch(hits, (now) => (now?.[0] ? show(now[0]) : follow(page.value.id)))
void (hits.value?.[0] ? show(hits.value[0]) : follow(first ?? page.value.id))

/** A walk-through is closed for every step, so it opens again at the section that she was reading. */
function keepPlace(): void {
  if (!article.value || !ui.walkThrough || ui.walkThrough.page.split('#')[0] !== page.value.id) return
  const { top, height } = article.value.getBoundingClientRect()
  const sections = Array.from(article.value.querySelectorAll('section'))
  const read = sections.find((section) => section.getBoundingClientRect().bottom > top + height / 4)
  const anchor = article.value.scrollTop > 0 ? read?.dataset.anchor : undefined
  ui.walkThrough = { ...ui.walkThrough, page: `${page.value.id}#${anchor ?? ''}` }
}
</script>

<template>
  <ModalDialog title="Help" :width="1060" @close="ui.dialog = undefined">
    <div class="panes">
      <div class="stack">
        <input v-model="search" type="search" aria-label="Search the help" placeholder="Search the help" />
        <nav ref="list" class="scroll grow" aria-label="Pages of help">
          <template v-for="[title, members] in groups" :key="title">
            <h3 class="eyebrow">{{ title }}</h3>
            <button
              v-for="hit in members"
              :key="hit.page.id"
              class="quiet"
              :aria-current="hit.page === page"
              @click="show(hit)"
            >
              {{ hit.page.title }}<span v-if="hit.section" class="hint">{{ hit.section }}</span>
            </button>
          </template>
        </nav>
      </div>
      <article ref="article" class="scroll" tabindex="0" :aria-label="page.title" @scroll="keepPlace">
        <h2>{{ page.title }}</h2>
        <section v-for="{ title, nodes } in page.sections" :key="page.id + title" :data-anchor="anchorOf(title)">
          <h3 v-if="title">{{ title }}</h3>
          <HelpText :nodes="nodes" :wanted="wanted" @follow="follow" />
        </section>
      </article>
    </div>
    <template #actions>
      <button v-if="workbook" @click="openExampleWorkbook(workbook, page.id)">Start from the workbook</button>
      <button v-if="example" @click="example.open">{{ example.label }}</button>
      <button class="primary" @click="ui.dialog = undefined">Done</button>
    </template>
  </ModalDialog>
</template>

<style scoped>
.panes {
  display: grid;
  grid-template: minmax(0, 1fr) / 260px minmax(0, 1fr);
  gap: 20px;
  height: calc(92vh - 116px);
}
nav .eyebrow {
  padding: 10px 10px 2px;
}
nav button {
  flex-direction: column;
  align-items: start;
  justify-content: center;
  gap: 0;
  width: 100%;
  font-weight: 450;
}
nav button[aria-current='true'] {
  background: var(--accent-wash);
}
article {
  padding-right: 10px;
  line-height: 1.55;
  overflow-wrap: break-word;
}
article h2 {
  font-size: 18px;
}
article h3 {
  padding-top: 16px;
}
article :deep(:is(p, ul, ol, table, pre)) {
  margin: 8px 0 0;
}
article :deep(:is(ul, ol)) {
  padding-left: 20px;
}
article :deep(li) {
  margin-top: 3px;
}
article :deep(strong) {
  font-weight: 620;
}
article :deep(a) {
  color: var(--accent);
}
article :deep(mark) {
  background: var(--caution-wash);
  box-shadow: 0 1px var(--caution);
  color: inherit;
}
article :deep(table) {
  width: 100%;
  border-collapse: collapse;
}
article :deep(:is(th, td)) {
  padding: 5px 12px 5px 0;
  border-bottom: 1px solid var(--line);
  text-align: left;
  vertical-align: top;
}
article :deep(:is(code, pre)) {
  border-radius: 4px;
  background: var(--sunken);
  font-size: 12px;
  white-space: pre-wrap;
}
article :deep(pre) {
  padding: 8px 10px;
}
article :deep(img) {
  max-width: 100%;
  border: 1px solid var(--line);
  border-radius: 6px;
}
</style>
