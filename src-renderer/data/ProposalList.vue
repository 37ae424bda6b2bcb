<script setup lang="ts">
import { computed, reactive, watchEffect } from 'vue'
import type { ColumnInfo, Proposal } from '@shared/data-view'
import { counted } from '@shared/text'
import ColumnName from '@renderer/common/ColumnName.vue'
import { isChecked } from '@renderer/common/inputs'

const { proposals } = defineProps<{ proposals: Proposal[]; columns: ColumnInfo[] }>()
const emit = defineEmits<{ accepted: [proposals: Proposal[]] }>()
const mostUnfolded = 4
/** The user's own ticks. Without one, a proposal is accepted unless there is a doubt about it. */
const ticks = reactive(new Map<string, boolean>())
const keyOf = ({ column, settings }: Proposal): string =>
  JSON.stringify([column, Object.keys(settings), settings.missing])
const isTicked = (proposal: Proposal): boolean => ticks.get(keyOf(proposal)) ?? !proposal.doubt
watchEffect(() => emit('accepted', proposals.filter(isTicked)))

const parts = computed(() => {
  const doubted = (isMissing: boolean): Proposal[] =>
    proposals.filter(({ doubt, settings }) => doubt && Boolean(settings.missing) === isMissing)
  const [codes, names, sure] = [doubted(true), doubted(false), proposals.filter(({ doubt }) => !doubt)]
  return [
    {
      key: 'codes',
      title: `Left as they are, unless you tick them: ${counted(codes.length, 'code')} that may be real`,
      some: codes,
      isOpen: codes.length <= mostUnfolded || sure.length === 0,
    },
    {
      key: 'names',
      title: `Left as they are, unless you tick them: ${counted(names.length, 'column')} that the names may not fit`,
      some: names,
      isOpen: names.length <= mostUnfolded || sure.length === 0,
    },
    { key: 'sure', title: 'To be changed', some: sure, isOpen: true },
  ].filter(({ some }) => some.length > 0)
})
</script>

<template>
  <details
    v-for="{ key, title, some, isOpen } in parts"
    :key="key"
    :open="isOpen"
    :class="{ doubtful: key !== 'sure' }"
  >
    <summary>{{ title }}</summary>
    <div v-if="key !== 'sure' && some.length > 2">
      <button class="link" @click="some.forEach((each) => ticks.set(keyOf(each), true))">
        Tick all {{ some.length }}
      </button>
    </div>
    <label v-for="proposal in some" :key="keyOf(proposal)">
      <input
        type="checkbox"
        :aria-label="`${proposal.column}: ${proposal.effect}`"
        :checked="isTicked(proposal)"
        @change="ticks.set(keyOf(proposal), isChecked($event))"
      />
      <ColumnName class="column" :title="proposal.column" :name="proposal.column" :among="columns" />
      <span
        >{{ proposal.effect }} <span class="doubt">{{ proposal.doubt ?? proposal.remark }}</span></span
      >
    </label>
  </details>
</template>

<style scoped>
details {
  padding: 0 8px;
  border-radius: 6px;
}
details[open] > summary {
  margin: 0;
}
label {
  display: grid;
  grid-template-columns: auto minmax(0, 1fr) minmax(0, 2fr);
  align-items: baseline;
  gap: 8px;
  padding: 4px 0;
  border-top: 1px solid var(--line);
  font-size: 12.5px;
  overflow-wrap: anywhere;
}
input {
  translate: 0 2px;
}
.column {
  font-weight: 520;
}
.doubtful {
  background: var(--caution-wash);
}
.doubt {
  display: block;
  color: var(--caution);
  font-size: 11.5px;
}
</style>
