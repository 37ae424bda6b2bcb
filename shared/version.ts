import { version as packageVersion } from '../package.json'

export const version: string = packageVersion

/** Whether one release, such as 0.9.0, came before another, such as 0.10.0. */
export const isEarlier = (one: string, other: string): boolean => one.localeCompare(other, 'en', { numeric: true }) < 0
