export { describeStep } from './steps/catalog'
