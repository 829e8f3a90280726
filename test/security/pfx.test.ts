import { runInNewContext } from 'node:vm'
import { expect, it } from 'vitest'
import { readPfx } from '../../src/entries/security.js'

it("reads bytes from another realm, such as Jest's sandbox, as a file's content", () => {
  expect(() => readPfx(runInNewContext('new Uint8Array(4)'))).toThrow('Cannot read the PKCS #12 file: it is damaged')
})
