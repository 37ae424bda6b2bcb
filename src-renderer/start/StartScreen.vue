<script setup lang="ts">
import { Calculator, CircleHelp, ClipboardPaste, FolderOpen } from '@lucide/vue'
import { shallowRef } from 'vue'
import type { Replies } from '@shared/ipc'
import icon from '../../assets/icon.svg'
import { call } from '@renderer/api'
import { openExampleWorkbook, perform, show } from '@renderer/commands'
import ExampleList from './ExampleList.vue'
import RecoveryBanner from './RecoveryBanner.vue'

const info = shallowRef<Replies['startInfo']>()
void call('startInfo', undefined).then((reply) => (info.value = reply))

const openRecent = async (index: number): Promise<void> => show(await call('openRecent', { index }))
</script>

<template>
  <main>
    <section class="stack scroll begin" aria-label="Open">
      <div class="row brand">
        <img :src="icon" alt="" width="52" height="52" />
        <div>
          <h1>Riskset</h1>
          <p class="muted">From your spreadsheet to your paper's tables.</p>
        </div>
      </div>
      <RecoveryBanner />
      <div class="drop stack">
        <button class="primary" @click="perform('open')"><FolderOpen />Open a file…</button>
        <p>or drop one here</p>
        <p class="hint">
          Excel, OpenDocument, CSV, Stata, SPSS, SAS transport, Parquet, dBASE, a zip, or a Riskset project. Your data
          never leave this computer.
        </p>
      </div>
      <div class="row wrap">
        <button @click="perform('paste-table')"><ClipboardPaste />Paste a table</button>
        <button @click="perform('new-analysis')"><Calculator />Start without a file</button>
        <button @click="perform('help')"><CircleHelp />Help</button>
      </div>
      <p class="hint">
        New to Riskset?
        <button class="link" @click="openExampleWorkbook('infertility.xlsx', 'first-analysis')">
          Try a first analysis
        </button>
      </p>
      <template v-if="info?.recents.length">
        <h2 class="eyebrow">Recent projects</h2>
        <ul class="plain-list">
          <li v-for="(recent, index) in info.recents" :key="index">
            <button class="quiet choice" @click="openRecent(index)">
              {{ recent.name }}<span class="hint clip">{{ recent.folder }}</span>
            </button>
          </li>
        </ul>
      </template>
    </section>
    <ExampleList v-if="info" :studies="info.studies" :examples="info.examples" />
  </main>
</template>

<style scoped>
main {
  display: grid;
  flex: 1;
  grid-template-columns: 470px 1fr;
}
.begin {
  gap: 16px;
  padding: 56px 48px 24px;
  border-right: 1px solid var(--line);
  background: var(--surface);
}
.brand {
  gap: 14px;
  margin-bottom: 14px;
}
h1 {
  font-size: 27px;
  line-height: 1.2;
  letter-spacing: -0.02em;
}
.drop {
  align-items: center;
  gap: 8px;
  padding: 34px 32px 24px;
  border: 1.5px dashed var(--strong-line);
  border-radius: 10px;
  text-align: center;
}
.drop button {
  padding: 8px 18px;
  font-size: 14px;
}
.eyebrow {
  margin: 12px 0 -10px;
}
.choice {
  flex-direction: column;
  align-items: start;
  gap: 1px;
  width: 100%;
  height: 100%;
}
.choice > * {
  max-width: 100%;
  font-weight: 400;
}
</style>
