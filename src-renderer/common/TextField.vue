<script setup lang="ts">
import { useId } from 'vue'

defineProps<{ label: string; placeholder?: string; hint?: string }>()
const text = defineModel<string | undefined>()
const id = useId()
</script>

<template>
  <div class="field">
    <label :for="id">{{ label }}</label>
    <input :id="id" v-model="text" type="text" :placeholder="placeholder" :aria-describedby="hint && `${id}-hint`" />
    <span v-if="hint" :id="`${id}-hint`" class="hint">{{ hint }}</span>
  </div>
</template>
