<script setup lang="ts">
import { shallowRef } from 'vue'
import type { RecoveryOffer } from '@shared/ipc'
import { call } from '@renderer/api'
import { show } from '@renderer/commands'

const offers = shallowRef<RecoveryOffer[]>([])
const refresh = async (): Promise<unknown> => (offers.value = await call('recoveryOffers', undefined))
void refresh()

const when = (time: number): string => new Date(time).toLocaleString([], { dateStyle: 'medium', timeStyle: 'short' })

async function answer(id: string, discard: boolean): Promise<void> {
  show(await call('recover', { id, discard }))
  await refresh()
}
</script>

<template>
  <div v-for="{ id, title, savedAt, projectPath } in offers" :key="id" class="callout caution row wrap" role="status">
    <div class="words">
      <p>Riskset closed with unsaved work{{ title && ` on “${title}”` }}, last changed on {{ when(savedAt) }}.</p>
      <p v-if="projectPath" class="hint">{{ projectPath }}</p>
    </div>
    <div class="row">
      <button class="primary" @click="answer(id, false)">Recover it</button>
      <button @click="answer(id, true)">Discard it</button>
    </div>
  </div>
</template>

<style scoped>
.words {
  flex: 1 1 300px;
}
</style>
