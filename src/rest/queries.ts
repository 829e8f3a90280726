// A query in the three shapes that ColdFusion gives it in JSON. ColdFusion writes the names of columns in capitals.
import { isPlainObject } from '../base/index.js'
import type { Query } from '../codec/index.js'

const FORMATS = {
  row: (COLUMNS: string[], DATA: unknown[][]) => ({ COLUMNS, DATA }),
  column: (COLUMNS: string[], rows: unknown[][]) => ({
    ROWCOUNT: rows.length,
    COLUMNS,
    DATA: Object.fromEntries(COLUMNS.map((name, at) => [name, rows.map((row) => row[at] ?? null)])),
  }),
  struct: (columns: string[], rows: unknown[][]) =>
    rows.map((row) => Object.fromEntries(columns.map((name, at) => [name, row[at] ?? null]))),
}

export type QueryFormat = keyof typeof FORMATS

export const isQueryFormat = (name: string): name is QueryFormat => Object.hasOwn(FORMATS, name)

/** One within a struct has lost its type, so a query is known by its form. */
function isQuery(json: object): json is Query {
  const { columnList, data, $type: _, ...rest } = json as Record<string, unknown>
  const hasColumns = Array.isArray(columnList) && columnList.every((name) => typeof name === 'string')
  return hasColumns && Array.isArray(data) && data.every(Array.isArray) && Object.keys(rest).length === 0
}

/** A result with each query in it, at any depth, in that format. */
export function withQueriesAs(format: QueryFormat, json: unknown): unknown {
  if (Array.isArray(json)) return json.map((item) => withQueriesAs(format, item))
  if (!isPlainObject(json)) return json
  if (!isQuery(json))
    return Object.fromEntries(Object.entries(json).map(([key, one]) => [key, withQueriesAs(format, one)]))
  const capitals = json.columnList.map((name) => name.toUpperCase())
  // Columns that differ only in letter case would become one.
  const columns = new Set(capitals).size < capitals.length ? json.columnList : capitals
  return FORMATS[format](columns, withQueriesAs(format, json.data) as unknown[][])
}
