<script setup lang="ts">
import { computed } from 'vue'
import { type Decision, type DecisionSetting, needsAttention } from '@shared/decision'
import { counted } from '@shared/text'
import { isChecked, textIn } from '@renderer/common/inputs'

const { decisions } = defineProps<{ decisions: Decision[] }>()
const emit = defineEmits<{ set: [path: string[], value: unknown] }>()

const mostListed = 300
const keyOf = ({ kind, column, setting }: Decision): string => JSON.stringify([kind, column, setting?.path])

// Questions come first, and keep their place once answered, so that nothing moves under the pointer.
const asked = new Set<string>()
const listed = computed(() => {
  for (const decision of decisions) if (needsAttention(decision)) asked.add(keyOf(decision))
  const isFirst = (decision: Decision): number => Number(asked.has(keyOf(decision)))
  return [...decisions].sort((a, b) => isFirst(b) - isFirst(a)).slice(0, mostListed)
})
const questions = computed(() => decisions.filter(needsAttention).length)

const nameOf = ({ column }: Decision, { label }: DecisionSetting): string => (column ? `${label}: ${column}` : label)

function pick({ path, choices }: DecisionSetting, text: string): void {
  emit('set', path, choices?.find(({ value }) => String(value) === text)?.value)
}
</script>

<template>
  <section class="decisions" aria-label="How the file was read">
    <h3>
      How the file was read
      <span v-if="questions" class="asks">{{ counted(questions, 'thing') }} to check</span>
    </h3>
    <ul class="scroll" tabindex="0">
      <li v-for="decision in listed" :key="keyOf(decision)" class="row" :class="{ asking: needsAttention(decision) }">
        <div class="grow">
          <p>
            <strong v-if="decision.column">{{ decision.column }}: </strong>{{ decision.summary }}
            <template v-if="decision.status === 'open'">It cannot be used until this is settled.</template>
          </p>
          <p class="hint">{{ decision.evidence }}</p>
        </div>
        <template v-for="setting in decision.setting ? [decision.setting] : []" :key="setting.label">
          <button
            v-if="decision.status === 'doubtful'"
            :aria-label="`Confirm ${nameOf(decision, setting)}`"
            @click="emit('set', setting.path, setting.value)"
          >
            Confirm
          </button>
          <select
            v-if="setting.choices"
            class="control"
            :aria-label="nameOf(decision, setting)"
            :value="String(setting.value ?? '')"
            @change="pick(setting, textIn($event))"
          >
            <option v-if="setting.value === undefined" value="">Choose…</option>
            <option v-for="{ value, label } in setting.choices" :key="label" :value="String(value)">{{ label }}</option>
          </select>
          <label v-else-if="typeof setting.value === 'boolean'" class="control row">
            <input
              type="checkbox"
              role="switch"
              :aria-label="nameOf(decision, setting)"
              :checked="setting.value"
              @change="emit('set', setting.path, isChecked($event))"
            />
            {{ setting.label }}
          </label>
          <p v-else class="control hint">Change “{{ setting.label }}” above</p>
        </template>
      </li>
      <li v-if="decisions.length > mostListed" class="hint">
        And {{ decisions.length - mostListed }} more. A result lists those of its own columns.
      </li>
    </ul>
  </section>
</template>

<style scoped>
.decisions {
  flex: none;
}
h3 {
  margin-bottom: 4px;
  font-size: 12px;
  font-weight: 580;
}
.asks {
  margin-left: 8px;
  color: var(--caution);
}
ul {
  max-height: 34vh;
  padding: 0;
  border: 1px solid var(--line);
  border-radius: 6px;
  list-style: none;
}
li {
  padding: 4px 10px;
  overflow-wrap: anywhere;
}
li + li {
  border-top: 1px solid var(--line);
}
.asking {
  background: var(--caution-wash);
}
.control {
  flex: none;
  width: 230px;
}
[role='switch'] {
  width: 28px;
  height: 16px;
  border-radius: 8px;
  background: radial-gradient(circle, var(--surface) 5.5px, transparent 6.5px) left / 16px no-repeat var(--strong-line);
  appearance: none;
  cursor: pointer;
}
[role='switch']:checked {
  background-color: var(--accent);
  background-position: right;
}
@media (forced-colors: active) {
  [role='switch'] {
    appearance: auto;
  }
}
</style>
