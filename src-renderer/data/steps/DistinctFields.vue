<script setup lang="ts">
import type { StepOf } from '@shared/steps/catalog'
import ChoiceField from '@renderer/common/ChoiceField.vue'
import ColumnSelect from '@renderer/common/ColumnSelect.vue'
import ColumnTicks from '@renderer/common/ColumnTicks.vue'
import type { StepFieldsProps } from './step-form'

defineProps<StepFieldsProps>()
const step = defineModel<StepOf<'distinct'>>({ required: true })
</script>

<template>
  <label class="row"
    ><input type="checkbox" :checked="!step.by" @change="step.by = step.by ? undefined : []" />Only leave out rows that
    repeat another in every column</label
  >
  <template v-if="step.by">
    <ColumnTicks v-model="step.by" label="One row for each" :columns="columns" />
    <div class="row">
      <ChoiceField v-model="step.keep" label="Keep" usual="first" :choices="{ first: 'The first', last: 'The last' }" />
      <ColumnSelect
        v-model="step.orderBy"
        class="grow"
        label="In order of"
        none="The file's order"
        :columns="columns"
      />
    </div>
  </template>
</template>
