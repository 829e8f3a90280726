// Compiles every block of code in the manual against the built package. A block may leave out its imports from Castile,
// and use the names in surroundings.d.ts.
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import ts from 'typescript'
import { expect, it } from 'vitest'
import { publicApi } from '../../../scripts/api-docs.mjs'
import { extractServices, generateTypes, generateWsdl } from '../../../src/entries/build.js'
import { codeOf, PAGES } from '../../docs/pages.mjs'
import { CONTRACTS } from '../../docs/vendors.js'
import { part, wsdl } from '../../support/contracts.js'
import { projectWith } from '../../support/installed.js'
import { ROOT } from '../../support/resources.js'

const blocksIn = (...languages) =>
  PAGES.flatMap(({ path, blocks }) =>
    blocks.filter(({ language }) => languages.includes(language)).map((block) => ({ ...block, path })),
  )

const VENDOR = wsdl({
  schema:
    '<element name="Overflow"><complexType><sequence><element name="limit" type="int"/></sequence></complexType></element>',
  style: 'rpc',
  operations: {
    add: {
      input: part('a', 'type="x:int"') + part('b', 'type="x:int"'),
      output: part('sum', 'type="x:int"'),
      fault: part('detail', 'element="t:Overflow"'),
    },
  },
}).replaceAll('"Trouble"', '"Overflow"')

/** Writes the modules that the pages make with `castile types`. */
async function generateModules(folder) {
  writeFileSync(join(folder, 'Orders.ts'), codeOf('getting-started', 'ts')[0])
  writeFileSync(join(folder, 'Calculator.ts'), codeOf('../README', 'ts')[0])
  const wsdlOf = (file) => generateWsdl(extractServices(file)[0])
  const sample = (path) => join(ROOT, 'samples', path)
  const modules = {
    'orders.generated': [wsdlOf(join(folder, 'Orders.ts'))],
    'calculator-types': [wsdlOf(join(folder, 'Calculator.ts'))],
    stock: [sample('stock/stock.wsdl')],
    'stock.generated': [sample('stock/stock.wsdl')],
    invoice: [sample('invoice/invoice.xsd'), 'Invoices'],
    office: [sample('invoice/office.wsdl')],
    salesforce: [CONTRACTS['enterprise.wsdl'], 'Salesforce'],
    netsuite: [CONTRACTS['netsuite/netsuite.wsdl'], 'NetSuite'],
    exchange: [CONTRACTS['services.wsdl'], 'Exchange'],
    onvif: [CONTRACTS['onvif/devicemgmt.wsdl'], 'Camera'],
    vendor: [VENDOR, 'Vendor'],
    'vendor-numbers': [VENDOR, 'Vendor', { long: 'number', dateTime: 'string' }],
    billing: [CONTRACTS['billing.wsdl'], 'Billing'],
  }
  for (const [file, [source, name, values]] of Object.entries(modules))
    writeFileSync(join(folder, `${file}.ts`), await generateTypes(source, { name, values, embed: true }))
}

/** Makes Castile's functions, classes and types global, so that a block's own names and imports go first. */
function globalsOf(entries) {
  const declarations = new Map()
  for (const { name: entry, exports } of entries) {
    for (const { name, symbol } of exports.filter((one) => !declarations.has(one.name))) {
      const imported = `import('${entry}').${name}`
      const parameters = symbol.declarations[0].typeParameters?.length ? '<T = any>' : ''
      const value = symbol.flags & ts.SymbolFlags.Value ? `declare const ${name}: typeof ${imported}\n` : ''
      const type =
        symbol.flags & ts.SymbolFlags.Type ? `type ${name}${parameters} = ${imported}${parameters && '<T>'}\n` : ''
      declarations.set(name, value + type)
    }
  }
  return [...declarations.values()].join('')
}

it('every block of TypeScript and JavaScript compiles', async () => {
  const folder = projectWith({
    'package.json': '{ "type": "module" }',
    'castile.d.ts': globalsOf(publicApi()),
    'surroundings.d.ts': readFileSync(join(import.meta.dirname, 'surroundings.d.ts'), 'utf8'),
  })
  await generateModules(folder)
  const blocks = new Map(
    blocksIn('ts', 'js').map((block, index) => [join(folder, `block${index}.${block.language}`), block]),
  )
  for (const [file, { code }] of blocks) writeFileSync(file, `${code}\nexport {}\n`)
  const program = ts.createProgram(
    [...blocks.keys(), join(folder, 'castile.d.ts'), join(folder, 'surroundings.d.ts')],
    {
      strict: true,
      checkJs: true,
      allowJs: true,
      noEmit: true,
      skipLibCheck: true,
      module: ts.ModuleKind.NodeNext,
      target: ts.ScriptTarget.ES2023,
      lib: ['lib.es2024.d.ts'],
      types: ['node'],
      experimentalDecorators: true,
    },
  )
  const problems = [...blocks].flatMap(([file, { path, line, code }]) => {
    const source = program.getSourceFile(file)
    const found = ts.getPreEmitDiagnostics(program, source).map(({ start = 0, messageText }) => ({
      at: source.getLineAndCharacterOfPosition(start).line,
      text: ts.flattenDiagnosticMessageText(messageText, ' '),
    }))
    const mustFail = code.split('\n').flatMap((text, at) => (text.endsWith('// does not compile') ? at : []))
    return [
      ...found.filter(({ at }) => !mustFail.includes(at)),
      ...mustFail.filter((at) => !found.some((one) => one.at === at)).map((at) => ({ at, text: 'This compiles' })),
    ].map(({ at, text }) => `${path}:${line + at}: ${text}`)
  })
  expect(problems).toEqual([])
})

it('every block of JSON parses', () => {
  for (const { path, line, code } of blocksIn('json')) expect(() => JSON.parse(code), `${path}:${line}`).not.toThrow()
})
