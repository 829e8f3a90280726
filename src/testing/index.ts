export { type MockOptions, mock } from './mock.js'
