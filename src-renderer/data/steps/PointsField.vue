<script setup lang="ts">
import { ref } from 'vue'
import TextField from '@renderer/common/TextField.vue'
import { pointsIn, pointsText } from './points-text'

defineProps<{ label: string; example: string }>()
const points = defineModel<(number | string)[]>({ required: true })
const text = ref(pointsText(points.value))

function type(typed: string = ''): void {
  text.value = typed
  points.value = pointsIn(typed)
}
</script>

<template>
  <TextField
    :model-value="text"
    :label="label"
    :placeholder="example"
    :hint="
      text.trim() && points.length === 0
        ? `Write points as in “${example}”, with a space after each comma and a full stop for decimals.`
        : undefined
    "
    @update:model-value="type"
  />
</template>
