import fc from 'fast-check'
import { expect, it } from 'vitest'
import { BoundPort } from '../../../src/client/bound-port.js'
import { conform, conformWithStreams } from '../../../src/codec/conform/conform.js'
import { Mismatch } from '../../../src/codec/mismatch.js'
import { codecOptionsFor } from '../../../src/codec/options.js'
import { readElement } from '../../../src/codec/read/element.js'
import { Reading } from '../../../src/codec/read/reading.js'
import { standaloneXml } from '../../../src/codec/write/element.js'
import { Writing } from '../../../src/codec/write/writing.js'
import { raw } from '../../../src/entries/castile.js'
import { loadModel } from '../../../src/load/contract.js'
import { ElementHandle } from '../../../src/xml/handle.js'
import { XmlReader } from '../../../src/xml/reader.js'
import { boxWsdl } from '../../support/contracts.js'
import { RICH_CONTENT, RICH_TYPES, richValue } from '../../support/rich-values.js'

const { slot } = new BoundPort(await loadModel(boxWsdl(RICH_CONTENT, RICH_TYPES)), {}).overloadsOf('echo')[0].input()
const [client, server] = ['client', 'server'].map((side) => codecOptionsFor(side))

function roundTrip(_, value, { from, to }) {
  const reader = XmlReader.open(standaloneXml(new Writing(slot.codec, from), slot, value))
  return readElement(new Reading(slot.codec, to, new ElementHandle(reader)), reader, slot)
}

function outcome(way, value, policy) {
  try {
    return way(slot, value, policy)
  } catch (error) {
    if (error instanceof Mismatch) return error.toError().message
    throw error
  }
}

it.each([
  ['to a server', { from: client, to: server }],
  ['to a client', { from: server, to: client }],
  ['unchecked', { from: codecOptionsFor('server', { validate: false }), to: client }],
  [
    'with other values',
    { from: client, to: codecOptionsFor('server', { values: { long: 'string', dateTime: 'string', any: 'object' } }) },
  ],
])('a value comes out %s as it does by way of XML, or is refused in the same words', (_, policy) => {
  const kinds = new Set()
  fc.assert(
    fc.property(richValue, (value) => {
      const expected = outcome(roundTrip, value, policy)
      kinds.add(typeof expected)
      expect(outcome(conform, value, policy)).toStrictEqual(expected)
    }),
    { seed: 13, numRuns: 1500 },
  )
  expect(kinds).toEqual(new Set(['object', 'string']))
})

it('reads raw XML, and refuses a cycle', () => {
  const policy = { from: server, to: client }
  expect(conform(slot, { pick: raw('<x xmlns="urn:test">1</x>') }, policy)).toEqual({ pick: { x: 1 } })
  const loose = []
  loose.push(loose)
  expect(outcome(conform, { loose }, policy)).toContain('contains itself')
})

it('leaves a stream unread unless it is asked for its items, which are held to the limit', async () => {
  async function* counting(end) {
    for (let number = 1; number <= end; number++) yield number
  }
  const [policy, list] = [{ from: server, to: client }, counting(2)]
  conform(slot, { list }, policy)
  const value = { list, base: { $type: 'Derived', n: 1, more: counting(1) } }
  expect(await conformWithStreams(slot, value, policy)).toMatchObject({ list: [1, 2], base: { more: [1] } })
  const limited = { from: server, to: codecOptionsFor('client', { limits: { replyBytes: 1000 } }) }
  await expect(conformWithStreams(slot, { ints: counting(Infinity) }, limited)).rejects.toThrow('limits.replyBytes')
})
