// Fakes, mocks, the conformance check and the contract diff.
export { type CheckOptions, check } from './check/check.js'
export type { Finding } from './check/finding.js'
export { checkPeers, type PeerResult } from './check/peers.js'
export type { Change } from './diff/change.js'
export { diff } from './diff/diff.js'
export type { FakeCall } from './fake/calls.js'
export { type Fake, type FakeOptions, fake } from './fake/fake.js'
export { type MockOptions, mock, mockModel } from './mock.js'
