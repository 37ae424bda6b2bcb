<script setup lang="ts">
import { computed } from 'vue'
import { partsOfName } from './long-names'

const { name, among } = defineProps<{ name: string; among: readonly { name: string }[] }>()
const parts = computed(() => partsOfName(name, among))
</script>

<template>
  <span class="name"
    ><span v-if="parts[0]" class="clip shared">{{ parts[0] }}</span
    ><span class="clip own" :class="{ whole: !parts[0] }">{{ parts[1] }}</span></span
  >
</template>

<style scoped>
.name {
  display: flex;
  min-width: 0;
}
.clip {
  white-space: pre;
}
.own {
  flex: none;
  max-width: calc(100% - 2em);
}
.whole {
  max-width: 100%;
}
</style>
