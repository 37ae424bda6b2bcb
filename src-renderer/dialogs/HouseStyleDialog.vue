<script setup lang="ts">
import { formatInterval, formatNumber } from '@shared/format'
import { type HouseStyle, houseStyleSchema } from '@shared/house-style'
import { textIn } from '@renderer/common/inputs'
import ModalDialog from '@renderer/common/ModalDialog.vue'
import { useInterface } from '@renderer/stores/interface'
import { useProject } from '@renderer/stores/project'

const [ui, store] = [useInterface(), useProject()]
const { shape } = houseStyleSchema
const ratio = (style: HouseStyle): string =>
  formatInterval({ estimate: 2.48217, lower: 1.37754, upper: 4.66102 }, 'ratio', style)
const pValues = (style: HouseStyle): string =>
  [0.234, 0.0031, 3.1e-8].map((p) => formatNumber(p, 'p', style)).join('   ')

/** Each choice is shown by what it does. */
const settings: {
  key: keyof HouseStyle
  label: string
  values: readonly (string | number)[]
  show: (style: HouseStyle) => string
}[] = [
  { key: 'digits', label: 'Decimals of a ratio', values: [1, 2, 3, 4, 5], show: ratio },
  { key: 'interval', label: 'Intervals', values: shape.interval.options, show: ratio },
  { key: 'pValue', label: 'p-values', values: shape.pValue.options, show: pValues },
  { key: 'decimalMark', label: 'Decimal mark', values: shape.decimalMark.options, show: ratio },
  {
    key: 'palette',
    label: 'Plots',
    values: shape.palette.options,
    show: ({ palette }) => (palette === 'grayscale' ? 'Greyscale' : 'Colour, safe for colour blindness'),
  },
]
const styleWith = (key: keyof HouseStyle, value: string | number): HouseStyle => ({
  ...store.project.style,
  [key]: key === 'digits' ? Number(value) : value,
})
</script>

<template>
  <ModalDialog title="House style" :width="400" @close="ui.dialog = undefined">
    <p class="muted">Set it to your journal's rules. It applies to the screen and to every export of this project.</p>
    <label v-for="{ key, label, values, show } in settings" :key="key" class="field">
      <span>{{ label }}</span>
      <select :value="store.project.style[key]" @change="store.change({ style: styleWith(key, textIn($event)) })">
        <option v-for="value in values" :key="value" :value="value">
          {{ show(styleWith(key, value)).replaceAll('   ', '\u2003') }}
        </option>
      </select>
    </label>
    <template #actions><button class="primary" @click="ui.dialog = undefined">Done</button></template>
  </ModalDialog>
</template>
