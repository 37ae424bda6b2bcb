export { type ColumnSettings, columnSettingsSchema, type ColumnType, columnTypes } from './column-settings'
export { type ReadSettings, readSettingsSchema } from './read-settings'
export { type Step, type StepOf, stepSchema } from './steps/catalog'
