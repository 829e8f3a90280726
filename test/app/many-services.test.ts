import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it, vi } from 'vitest'
import { extractServices, generateWsdl } from '../../src/entries/build.js'
import { publish } from '../../src/entries/server.js'
import { folderWith } from '../support/resources.js'

vi.mock('node:fs', { spy: true })

const SOURCE = 'export class Greeter { /** @remote */ greet(): string { return "" } }'
const BUILT = generateWsdl(extractServices([folderWith({ 'Greeter.ts': SOURCE })])[0])
const BODY = '{ /** @remote */ greet() {} }'
const MODULES = {
  Plain: `// This is the class\nclass Plain ${BODY}\nexport { Plain }`,
  Suffixed: `export class SuffixedService ${BODY}`,
  Assigned: `let alias\nexport const Assigned = alias = class ${BODY}`,
  Größe: `export class Größe ${BODY}`,
  'with-dash': `/** @name with-dash */ export default class ${BODY}`,
}

it.each([
  ['a folder', (folder) => folder],
  ['WSDLs', (folder) => Object.keys(MODULES).map((name) => join(folder, `${name}.wsdl`))],
])('does not read the modules again for each service, given %s', async (_, sourcesIn) => {
  const files = Object.entries(MODULES).flatMap(([name, text], index) => [
    [`${name}.wsdl`, BUILT.replaceAll('Greeter', `Greeter${index}`)],
    [`${index}.mjs`, text],
  ])
  const folder = folderWith({ ...Object.fromEntries(files), 'main.mjs': '' })
  expect((await publish(sourcesIn(folder))).services).toHaveLength(5)
  const reads = vi.mocked(readFileSync).mock.calls.filter(([file]) => file === join(folder, 'main.mjs'))
  expect([1, 2]).toContain(reads.length)
})
