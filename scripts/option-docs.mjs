// The config file's JSON Schema and the reference of options. Kinds and defaults come from the built option tables,
// and each option's text from its doc comment there.
import { join } from 'node:path'
import ts from 'typescript'
import { alternativesIn } from '../src/base/options/check.js'
import { group } from '../src/base/options/kinds.js'
import { FILE_OPTIONS, savedKind } from '../src/config/format.js'
import { CLIENT_OPTIONS } from '../src/options/client.js'
import { LISTEN_OPTIONS } from '../src/options/listeners.js'
import { APP_OPTIONS } from '../src/options/server.js'
import { WS_SECURITY_OPTIONS } from '../src/security/options.js'

const sourceOf = (file) => join(import.meta.dirname, '../src', file)
const SECTIONS = [
  ['createClient', CLIENT_OPTIONS, 'options/client.ts', 'CLIENT_OPTIONS'],
  ['publish', APP_OPTIONS, 'options/server.ts', 'APP_OPTIONS'],
  ['app.listen', LISTEN_OPTIONS, 'options/listeners.ts', 'LISTEN_OPTIONS'],
  ['wsSecurity', WS_SECURITY_OPTIONS, 'security/options.ts', 'WS_SECURITY_OPTIONS'],
]
const program = ts.createProgram([sourceOf('config/format.ts')], {
  strict: true,
  module: ts.ModuleKind.NodeNext,
  target: ts.ScriptTarget.ESNext,
  types: ['node'],
})
const checker = program.getTypeChecker()

function typeOfTable(file, name) {
  const module = checker.getSymbolAtLocation(program.getSourceFile(sourceOf(file)))
  return checker.getTypeOfSymbol(checker.getExportsOfModule(module).find((one) => one.name === name))
}

/** The object types that a type may be or hold: through unions, lists, maps and a Kind's own value. */
function objectsIn(type) {
  if (type.isUnion()) return type.types.flatMap(objectsIn)
  if (checker.isArrayType(type) || type.symbol?.name === 'Kind') return objectsIn(checker.getTypeArguments(type)[0])
  if (type.symbol?.name === 'MessageSecurity') return [typeOfTable('security/options.ts', 'WS_SECURITY_OPTIONS')]
  return type.getStringIndexType() ? objectsIn(type.getStringIndexType()) : [type]
}

/** The text of an option, and the types in which the options below it have theirs. */
function lookUp(types, name) {
  const symbols = types.flatMap(objectsIn).flatMap((type) => type.getProperty(name) ?? [])
  const isOurs = (symbol) => !symbol.declarations?.[0].getSourceFile().fileName.includes('node_modules')
  const text = ts.displayPartsToString(symbols.find(isOurs)?.getDocumentationComment(checker))
  return { text: text.replace(/\s+/g, ' '), types: symbols.map((symbol) => checker.getTypeOfSymbol(symbol)) }
}

const VARIABLE = { type: 'string', pattern: '\\$\\{' }
const inFile = (kind) => alternativesIn({ kindFor: savedKind }, kind)

function schemaOf(declared, types) {
  const schemas = inFile(declared).map(({ rules: { json, table, items, entries } }) => {
    if (items) return { ...json, items: schemaOf(items, types) }
    if (entries) return { ...json, additionalProperties: schemaOf(entries, types) }
    return table ? { ...json, ...propertiesOf(table, types) } : json
  })
  const isSingle = ({ type }) => type !== 'object' && type !== 'array'
  if (schemas.some(isSingle) && !schemas.some(({ type }) => type === 'string')) schemas.push(VARIABLE)
  return schemas.length === 1 ? schemas[0] : { anyOf: schemas }
}

function propertiesOf(table, outer) {
  const options = Object.entries(table).filter(([, kind]) => inFile(kind).length > 0)
  const properties = options.map(([name, kind]) => {
    const { text, types } = lookUp(outer, name)
    return [name, { ...schemaOf(kind, types), description: text || undefined, default: kind.default }]
  })
  const required = options.filter(([, kind]) => kind.rules.isRequired).map(([name]) => name)
  return {
    properties: Object.fromEntries(properties),
    ...(required.length > 0 && { required }),
    additionalProperties: false,
  }
}

export const configSchema = () => ({
  $schema: 'http://json-schema.org/draft-07/schema#',
  title: 'Castile configuration',
  ...schemaOf(group(FILE_OPTIONS), [typeOfTable('config/format.ts', 'FILE_OPTIONS')]),
  allowComments: true,
  allowTrailingCommas: true,
})

function rowsOf(table, outer, prefix = '') {
  return Object.entries(table).flatMap(([name, kind]) => {
    const { text, types } = lookUp(outer, name)
    const kinds = alternativesIn({}, kind).map(({ rules }) => rules)
    const wanted = [...new Set(kinds.map((rules) => rules.wanted))].join(' or ')
    const given = kind.rules.isRequired
      ? 'required'
      : kind.default === undefined
        ? ''
        : `\`${JSON.stringify(kind.default)}\``
    const below = kinds.flatMap(({ table: own, items }) => {
      const inner = own ?? items?.rules.table
      return inner ? rowsOf(inner, types, `${prefix}${name}${items ? '[]' : ''}.`) : []
    })
    return [`| \`${prefix}${name}\` | ${wanted} | ${given} | ${text} |`, ...below]
  })
}

export const reference = () => `# Options

An unknown option, or one of the wrong kind, is a \`TypeError\` that names it. The [config file](configuration.md) takes
those that JSON can hold. \`npm run docs\` writes this page from the option tables.

${SECTIONS.map(
  ([title, table, file, name]) => `## \`${title}\`

| Option | Takes | Default | Meaning |
| --- | --- | --- | --- |
${rowsOf(table, [typeOfTable(file, name)]).join('\n')}
`,
).join('\n')}`
