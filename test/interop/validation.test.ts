import { join } from 'node:path'
import { expect, it } from 'vitest'
import { loadSchema } from '../../src/entries/xml.js'
import { compare, withBrokenCopies } from '../support/libxml2.mjs'
import { ORDERS } from '../support/orders.js'
import { folderWith } from '../support/resources.js'

it('validate refuses the documents that libxml2 refuses, and names the same lines for wrong values', async () => {
  const file = join(folderWith({ 'orders.xsd': ORDERS }), 'orders.xsd')
  const schema = await loadSchema(file)
  const example = schema.example('Order')
  const gift = { ...example.line[0], $type: 'Gift', id: 'gift', wrap: true }
  const xml = schema.write('Order', {
    ...example,
    line: [...example.line, gift],
    extra: { $any: ['<Count xmlns="urn:test">1</Count>'] },
  })
  const outcomes = compare(schema, file, withBrokenCopies(xml, 3000, 18))
  expect(outcomes[0]).toMatchObject({ ours: [], theirs: [] })
  expect(outcomes.filter(({ agrees }) => !agrees).slice(0, 3)).toEqual([])
  const refused = outcomes.filter(({ theirs }) => theirs.length > 0).length
  expect([refused > 1500, outcomes.length - refused > 300]).toEqual([true, true])
})
