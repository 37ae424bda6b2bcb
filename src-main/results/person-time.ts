import type { NumberFormat } from '@shared/result'

/** Below this total, one decimal would say too little. */
const leastWithOneDecimal = 100

/** For every table, so that those of one paper agree. */
export const personTimeFormat = (total: number): NumberFormat => (total < leastWithOneDecimal ? 'number' : 'count')
