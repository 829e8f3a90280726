import { expect, it } from 'vitest'
import { toQuery, toRows } from '../../src/entries/castile.js'
import { XSD } from '../support/contracts.js'

it('turns a query into rows and back', () => {
  const query = {
    columnList: ['ID', 'NAME'],
    data: [
      [1, 'Ada'],
      [2, null],
    ],
  }
  expect(toRows(query)).toEqual([
    { ID: 1, NAME: 'Ada' },
    { ID: 2, NAME: null },
  ])
  expect(toQuery([{ ID: 1, NAME: 'Ada' }, { ID: 2 }])).toEqual(query)
  expect(toQuery([], ['ID'])).toEqual({ columnList: ['ID'], data: [] })
  expect(() => toRows({ columnList: ['ID'], data: [[1, 2]] })).toThrow('data[0]: expected 1 values')
})

const table = (name) => `<element name="${name}"><complexType><sequence>
  <element name="Id" type="long"/><element name="Unit_x0020_Price" type="decimal" minOccurs="0"/></sequence></complexType></element>`
const dataSet = (tables, rows) => ({
  $any: [
    `<schema xmlns="${XSD}"><element name="Set"><complexType><choice maxOccurs="unbounded">${tables.map(table).join('')}</choice></complexType></element></schema>`,
    `<d:diffgram xmlns:d="urn:schemas-microsoft-com:xml-diffgram-v1">${rows && `<Set>${rows}</Set>`}<d:before><Part><Id>0</Id></Part></d:before></d:diffgram>`,
  ],
})

it("reads a DataSet's current rows by its inline schema", () => {
  const rows =
    '<Part d:id="Part1"><Id>9007199254740993</Id><Unit_x0020_Price>1.50</Unit_x0020_Price></Part><Part><Id>2</Id></Part>'
  expect(toRows(dataSet(['Part'], rows))).toEqual([{ Id: 9007199254740993n, 'Unit Price': '1.50' }, { Id: 2n }])
  expect(toRows(dataSet(['Part'], ''))).toEqual([])
})

it('wants to know which of several tables', () => {
  const two = dataSet(['Part', 'Bin'], '<Part><Id>1</Id></Part><Bin><Id>2</Id></Bin>')
  expect(toRows(two, { table: 'Bin', values: { long: 'number' } })).toEqual([{ Id: 2 }])
  expect(() => toRows(two)).toThrow('tables: Part, Bin')
})
