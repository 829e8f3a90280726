import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import ts from 'typescript'
import { expect, it } from 'vitest'
import { configSchema, reference } from '../../scripts/option-docs.mjs'
import { ROOT } from '../support/resources.js'

const schema = JSON.parse(readFileSync(join(ROOT, 'castile.config.schema.json'), 'utf8'))

it('the schema for editors and the reference are what `npm run docs` writes', () => {
  expect(schema).toEqual(configSchema())
  expect(readFileSync(join(ROOT, 'docs/options.md'), 'utf8')).toBe(reference())
})

const TYPES = [
  ['src/options/server.ts', 'AppOptions', schema],
  ['src/options/listeners.ts', 'ListenOptions', schema.properties.listen],
  ['src/options/client.ts', 'ClientOptions', schema.properties.clients.additionalProperties],
]
// `serve` handles the signals itself. The TLS options are a server's, or deprecated in Node.
const LEFT_OUT =
  /^ListenOptions\.closeOn$|^ClientOptions\.tls\.(clientCertEngine|privateKey\w+|secureProtocol|dhparam|honorCipherOrder|session\w+|ticketKeys|secureContext|(key|pfx)\..*)$/

const program = ts.createProgram(
  TYPES.map(([file]) => join(ROOT, file)),
  { strict: true, module: ts.ModuleKind.NodeNext, types: ['node'] },
)
const checker = program.getTypeChecker()
const members = (type) => checker.getPropertiesOfType(type).map((one) => [one, checker.getTypeOfSymbol(one)])
const isFunction = (type) => type.getCallSignatures().length > 0
const branches = (node) =>
  (node.anyOf ?? node.allOf)?.flatMap(branches) ?? [
    node,
    ...[node.items, node.additionalProperties].filter(Boolean).flatMap(branches),
  ]

/** The kinds of JSON value that a type takes, with lists and maps opened. */
function jsonKinds(type) {
  if (type.isUnion()) return type.types.flatMap(jsonKinds)
  if (checker.isArrayType(type)) return jsonKinds(checker.getTypeArguments(type)[0])
  if (type.flags & ts.TypeFlags.Undefined) return []
  if (!(type.flags & ts.TypeFlags.Object)) return [type]
  if (type.getStringIndexType()) return jsonKinds(type.getStringIndexType())
  const needsCode = members(type).some(([one, its]) => !(one.flags & ts.SymbolFlags.Optional) && isFunction(its))
  return isFunction(type) || needsCode ? [] : [type]
}

function missing(type, nodes, path) {
  const kinds = jsonKinds(type)
  if (kinds.length === 0 || LEFT_OUT.test(path)) return []
  if (nodes.length === 0) return [path]
  const all = nodes.flatMap(branches)
  return kinds.flatMap((kind) => {
    if (kind.isStringLiteral())
      return all.some((node) => node.enum?.includes(kind.value)) ? [] : [`${path} = ${kind.value}`]
    if (!(kind.flags & ts.TypeFlags.Object)) return []
    return members(kind).flatMap(([{ name }, its]) =>
      missing(
        its,
        all.flatMap((node) => node.properties?.[name] ?? []),
        `${path}.${name}`,
      ),
    )
  })
}

it.each(TYPES)('the schema has every option of %s that JSON can express', (file, name, node) => {
  const module = checker.getSymbolAtLocation(program.getSourceFile(join(ROOT, file)))
  const type = checker.getDeclaredTypeOfSymbol(checker.getExportsOfModule(module).find((one) => one.name === name))
  expect(missing(type, [node], name)).toEqual([])
  expect(missing(type, [{}], name).length).toBeGreaterThan(5)
})
