export {
  type Change,
  type CheckOptions,
  check,
  diff,
  type Fake,
  type FakeCall,
  type FakeOptions,
  type Finding,
  fake,
  type MockOptions,
  mock,
} from '../testing/index.js'
