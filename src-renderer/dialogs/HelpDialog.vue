<script setup lang="ts">
import { computed, ref } from 'vue'
import { methodOf, methods } from '@shared/methods/catalog'
import { helpSections } from '@shared/methods/help'
import { openExample } from '@renderer/commands'
import ModalDialog from '@renderer/common/ModalDialog.vue'
import { useInterface } from '@renderer/stores/interface'

const { first } = defineProps<{ first?: string }>()
const ui = useInterface()
const id = ref((methods.find((each) => each.id === first) ?? methods[0]).id)
const method = computed(() => methodOf(id.value))
const fields = computed(() =>
  [method.value.roles, method.value.files ?? {}, method.value.options].flatMap((each) => Object.values(each)),
)
</script>

<template>
  <ModalDialog title="Help" :width="720" @close="ui.dialog = undefined">
    <select v-model="id" aria-label="Method">
      <option v-for="each in methods" :key="each.id" :value="each.id">{{ each.name }}</option>
    </select>
    <article :key="id" class="stack scroll" tabindex="0" :aria-label="method.name">
      <p class="lead">{{ method.summary }}</p>
      <section v-for="{ title, items } in helpSections(method)" :key="title">
        <h3>{{ title }}</h3>
        <ul>
          <li v-for="item in items" :key="item">{{ item }}</li>
        </ul>
      </section>
      <section>
        <h3>The form</h3>
        <ul>
          <li v-for="(field, k) in fields" :key="k">
            <strong>{{ field.label }}.</strong> {{ field.help }}
          </li>
        </ul>
      </section>
    </article>
    <template #actions>
      <button @click="openExample(id)">Open its example study</button>
      <button class="primary" @click="ui.dialog = undefined">Done</button>
    </template>
  </ModalDialog>
</template>

<style scoped>
.stack > article {
  flex-shrink: 1;
  gap: 14px;
  padding-right: 10px;
  line-height: 1.55;
}
.lead {
  font-size: 14.5px;
}
ul {
  padding-left: 18px;
}
li {
  margin-top: 3px;
}
strong {
  font-weight: 580;
}
</style>
