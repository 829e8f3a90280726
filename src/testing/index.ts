export { diff } from './diff.js'
export type { Change } from './diff-change.js'
export { type MockOptions, mock } from './mock.js'
