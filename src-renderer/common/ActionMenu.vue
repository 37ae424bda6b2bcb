<script setup lang="ts">
import {
  DropdownMenuContent,
  DropdownMenuItem,
  DropdownMenuLabel,
  DropdownMenuPortal,
  DropdownMenuRoot,
  DropdownMenuTrigger,
} from 'reka-ui'

export interface MenuItem {
  label: string
  act: () => unknown
  /** A heading above it and the items that follow with the same one. */
  group?: string
}

defineOptions({ inheritAttrs: false })
defineProps<{ label: string; items: MenuItem[] }>()
</script>

<template>
  <DropdownMenuRoot :modal="false">
    <DropdownMenuTrigger v-bind="$attrs" :aria-label="label" :title="label"><slot /></DropdownMenuTrigger>
    <DropdownMenuPortal>
      <DropdownMenuContent class="menu" align="end" :side-offset="4">
        <template v-for="(item, index) in items" :key="item.label">
          <DropdownMenuLabel v-if="item.group && item.group !== items[index - 1]?.group" class="eyebrow">{{
            item.group
          }}</DropdownMenuLabel>
          <DropdownMenuItem @select="item.act">{{ item.label }}</DropdownMenuItem>
        </template>
      </DropdownMenuContent>
    </DropdownMenuPortal>
  </DropdownMenuRoot>
</template>
