import {
  checkOptions,
  DEFAULT_LIMITS,
  type Fields,
  getOwn,
  isFields,
  type OptionsOf,
  setOwn,
  TEXT,
  ValidationError,
} from '../base/index.js'
import { isXsdNamespace, SchemaSet } from '../schema/index.js'
import { ElementHandle, parseTree, readUntyped, XmlError, XmlReader } from '../xml/index.js'
import { asPublicError, within } from './mismatch.js'
import { Codec } from './model/codec.js'
import { codecOptionsFor, VALUES } from './options.js'
import { readElement } from './read/element.js'
import { isProtocolAttribute } from './read/markers.js'
import { Reading } from './read/reading.js'

/** A ColdFusion query: its column names, and a list of values for each row. */
export interface Query {
  columnList: string[]
  data: unknown[][]
}

const ROW_OPTIONS = {
  /** The table to read, where a DataSet has several. */
  table: TEXT,
  /** How a DataSet's columns are read, as on a client. */
  values: VALUES,
}

export interface RowOptions extends OptionsOf<typeof ROW_OPTIONS> {}

/**
 * The rows of a ColdFusion query or of a .NET DataSet, each as an object keyed by column.
 *
 * @example
 * toRows({ columnList: ['SKU'], data: [['A1']] }) // [{ SKU: 'A1' }]
 */
export function toRows(table: unknown, options: RowOptions = {}): Record<string, unknown>[] {
  if (isFields(table) && 'columnList' in table) return queryRows(table as Partial<Query>)
  const fragments = isFields(table) ? table.$any : undefined
  if (!Array.isArray(fragments))
    throw new ValidationError('toRows takes a query { columnList, data }, or a DataSet whose $any is XML')
  checkOptions(ROW_OPTIONS, options)
  try {
    return dataSetRows(fragments, options)
  } catch (error) {
    throw error instanceof XmlError
      ? new ValidationError(`The DataSet is not well-formed: ${error.message}`)
      : asPublicError(error)
  }
}

/**
 * Rows as a ColdFusion query. Without `columns`, it has every key of any row; a row's missing value is `null`.
 *
 * @example
 * toQuery([{ SKU: 'A1' }]) // { columnList: ['SKU'], data: [['A1']] }
 */
export function toQuery(rows: readonly object[], columns?: readonly string[]): Query {
  const columnList = [...(columns ?? new Set(rows.flatMap((row) => Object.keys(row))))]
  return { columnList, data: rows.map((row) => columnList.map((column) => getOwn(row as Fields, column) ?? null)) }
}

function queryRows({ columnList, data }: Partial<Query>): Fields[] {
  const columns = columnList ?? []
  if (new Set(columns).size < columns.length) throw new ValidationError('has a name twice', 'columnList')
  return (data ?? []).map((values, index) => {
    if (values?.length !== columns.length)
      throw new ValidationError(`expected ${columns.length} values, one for each column`, `data[${index}]`)
    return Object.fromEntries(columns.map((column, at) => [column, values[at]]))
  })
}

/** .NET writes `Unit Price` as `Unit_x0020_Price`. */
const decodeName = (name: string): string =>
  name.replace(/_x([\dA-F]{4})_/gi, (_, code: string) => String.fromCharCode(Number.parseInt(code, 16)))

const isMicrosofts = (namespace: string): boolean => namespace.startsWith('urn:schemas-microsoft-com:')

function dataSetRows(fragments: string[], { table, values }: RowOptions): Fields[] {
  const readers = fragments.map((xml) => XmlReader.open(xml, { controlReferences: true }))
  const schema = readers.find(({ namespace }) => isXsdNamespace(namespace))
  const reader = readers.find(({ local }) => local === 'diffgram')
  if (!reader) throw new ValidationError('holds no diffgram, so it is not a DataSet', '$any')
  const node = schema && parseTree(schema.source, 'DataSet', DEFAULT_LIMITS)
  const codec = new Codec(new SchemaSet(node ? [{ node, namespace: node.attribute('targetNamespace') ?? '' }] : []))
  const reading = new Reading(codec, codecOptionsFor('client', { values }), new ElementHandle(reader))
  const declared = codec.schemas.declared('element').flatMap(({ name }) => codec.schemas.element(name) ?? [])
  const tableSlots = declared
    .map(codec.slotOf)
    .flatMap(({ shape }) => (shape.kind === 'record' ? shape.layout.members : []))
  const tables = new Map<string, Fields[]>(tableSlots.map(({ local }) => [decodeName(local), []]))
  // The current rows come first; the diffgram's own children after them hold earlier versions and errors.
  const hasRows = reader.nextChild() && !isMicrosofts(reader.namespace)
  while (hasRows && reader.nextChild()) {
    const slot = tableSlots.find(({ local }) => local === reader.local)
    const rows = tables.get(decodeName(reader.local)) ?? []
    tables.set(decodeName(reader.local), rows)
    reader.attributes = reader.attributes.filter((one) => !isMicrosofts(one.namespace) && !isProtocolAttribute(one))
    try {
      const read = slot ? readElement(reading, reader, slot) : readUntyped(reader)
      const row: Fields = {}
      for (const [column, value] of Object.entries(isFields(read) ? read : {})) setOwn(row, decodeName(column), value)
      rows.push(row)
    } catch (error) {
      throw within(error, rows.length)
    }
  }
  const rows = table === undefined && tables.size < 2 ? ([...tables.values()][0] ?? []) : tables.get(table ?? '')
  if (!rows)
    throw new ValidationError(
      `The option table must name one of the DataSet's tables: ${[...tables.keys()].join(', ')}`,
    )
  return rows
}
