<script setup lang="ts">
import { numberOrText, textIn } from '@renderer/common/inputs'
import { vTextValue } from '@renderer/common/text-value'

defineProps<{ labels: readonly string[]; values: readonly unknown[] }>()
defineEmits<{ change: [index: number, value: number | string | undefined] }>()
</script>

<template>
  <label v-for="(label, index) in labels" :key="index" class="row">
    <span class="grow small">{{ label }}</span>
    <input
      type="text"
      inputmode="decimal"
      v-text-value="values[index] ?? ''"
      @change="$emit('change', index, numberOrText(textIn($event)))"
    />
  </label>
</template>

<style scoped>
input[type='text'] {
  flex: none;
  width: 76px;
  text-align: right;
}
span {
  overflow-wrap: anywhere;
}
</style>
