import { createReadStream } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { expect, it } from 'vitest'
import { ValidationError } from '../../src/entries/castile.js'
import { loadSchema } from '../../src/entries/xml.js'
import { line, ORDERS, order, xsd } from '../support/orders.js'
import { folderWith } from '../support/resources.js'

const schema = await loadSchema(ORDERS)
const XML = order({
  lines: [line('ÄÖÜ', 1), line('😀', 2), line('C', 3)].join('\r\n'),
  tags: '<tags><int>7</int></tags>',
})
const file = join(folderWith({ 'order.xml': XML }), 'order.xml')

async function all(items) {
  const list = []
  for await (const item of items) list.push(item)
  return list
}

async function* inPieces(whole, size) {
  for (let at = 0; at < whole.length; at += size) yield whole.slice(at, at + size)
}

it('gives what read gives, from any source and in any pieces', async () => {
  const bytes = new TextEncoder().encode(XML)
  const wide = Buffer.from(`\uFEFF${XML}`, 'utf16le')
  const pieces = [1, 2, 7].flatMap((size) => [bytes, wide, XML].map((whole) => inPieces(whole, size)))
  for (const source of [
    file,
    pathToFileURL(file),
    XML,
    bytes,
    createReadStream(file),
    new Blob([XML]).stream(),
    ...pieces,
  ])
    expect(await all(schema.stream(source, 'Order.line'))).toEqual(schema.read(XML).line)
  expect(await all(schema.stream(file, 'Order.tags'))).toEqual([7])
})

it('gives an item before the rest has come, and closes the source when the loop is left', async () => {
  let [given, isClosed] = [0, false]
  async function* endless() {
    try {
      yield order().split('<cash')[0]
      for (; ; given++) yield line()
    } finally {
      isClosed = true
    }
  }
  let count = 0
  for await (const _ of schema.stream(endless(), 'Order.line')) if (++count === 100) break
  expect([given < 102, isClosed]).toEqual([true, true])
})

const STATEMENTS =
  xsd(`<element name="Bank"><complexType><sequence><element name="statement" maxOccurs="unbounded"><complexType><sequence>
  <element name="account" type="string"/><element name="entry" type="int" minOccurs="0" maxOccurs="unbounded"/>
  </sequence></complexType></element></sequence></complexType></element>
  <element name="List" type="t:ArrayOfInt" nillable="true"/>
  <complexType name="ArrayOfInt"><sequence><element name="int" type="int" minOccurs="0" maxOccurs="unbounded"/></sequence></complexType>`)
const bank = (...statements) =>
  `<Bank xmlns="urn:test">${statements.map((entries) => `<statement><account>${'a'.repeat(100)}</account>${entries.map((one) => `<entry>${one}</entry>`).join('')}</statement>`).join('')}</Bank>`

it('goes through elements that repeat, and keeps none of them', async () => {
  const statements = await loadSchema(STATEMENTS, { limits: { replyBytes: 1000 } })
  const many = inPieces(bank(...Array.from({ length: 50 }, (_, index) => [index, index])), 50)
  expect(await all(statements.stream(many, 'Bank.statement.entry'))).toHaveLength(100)
  const wrong = statements.stream(bank([1], [], [2, 'x']), 'Bank.statement.entry')
  await expect(all(wrong)).rejects.toMatchObject({ name: 'ValidationError', path: 'statement[2].entry[1]' })
})

it('streams a root that is a list, also an empty or a nil one', async () => {
  const lists = await loadSchema(STATEMENTS)
  const itemsOf = (rest) => all(lists.stream(`<List xmlns="urn:test"${rest}`, 'List'))
  expect(await itemsOf('><int>1</int><int>2</int></List>')).toEqual([1, 2])
  expect(await itemsOf('/>')).toEqual([])
  expect(await itemsOf(' xmlns:i="http://www.w3.org/2001/XMLSchema-instance" i:nil="true"/>')).toEqual([])
})

it('throws after the items that came', async () => {
  await expect(all(schema.stream(XML.split('<cash')[0], 'Order.line'))).rejects.toThrow(
    /ends inside <Order>, after 3 items/,
  )
  await expect(all(schema.stream(`${XML}<a/>`, 'Order.line'))).rejects.toThrow('content after the root')
  const strict = await loadSchema(ORDERS, { strict: true })
  await expect(all(strict.stream(order({ pay: '' }), 'Order.line'))).rejects.toThrow('one of card, cash is required')
})

it('tells of what it lets pass', async () => {
  const paths = []
  const watched = await loadSchema(ORDERS, { onWarning: ({ path }) => paths.push(path) })
  await all(watched.stream(order({ lines: `${line()}<line><sku>A</sku></line>`, more: '<new/>' }), 'Order.line'))
  expect(paths).toEqual(['line[1].quantity', 'new'])
})

it('bounds one item', async () => {
  const limited = await loadSchema(ORDERS, { limits: { replyBytes: 5000 } })
  const error = await all(limited.stream(inPieces(order({ lines: line('A'.repeat(9000)) }), 100), 'Order.line')).catch(
    (one) => one,
  )
  expect(error).toBeInstanceOf(ValidationError)
  expect(error.message).toContain('one item of the document exceeds')
})

it('says what is wrong with its arguments, and closes the source', async () => {
  const source = createReadStream(file)
  await expect(all(schema.stream(source, 'Order'))).rejects.toThrow('leads to no array; it may go on with buyer, line')
  expect(source.destroyed).toBe(true)
  await expect(all(schema.stream('<Count xmlns="urn:test"/>', 'Order.line'))).rejects.toThrow('Order was expected')
  await expect(all(schema.stream(`${file}.gone`, 'Order.line'))).rejects.toThrow('ENOENT')
  await expect(all(schema.stream(5, 'Order.line'))).rejects.toThrow('stream takes')
  await expect(all(schema.stream(ReadableStream.from([5]), 'Order.line'))).rejects.toThrow('must give bytes or text')
})
