import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import ts from 'typescript'
import { describe, expect, test } from 'vitest'
import { loadServiceClass } from '../../src/build/load-class.js'
import { writeProject } from './project.js'

const MARKERS = readFileSync('src/base/markers.ts', 'utf8')
const greeter = (from: string) => `
  import { remote, service } from './markers.js'
  import { greeting } from '${from}'
  @service export class Bare { @remote greet(name: string): string { return greeting + name } }
  @service({ path: '/called' }) export default class Called { @remote() greet(name: string) { return greeting + name } }`

const load = (folder: string, file: string, exportName: string) =>
  loadServiceClass({ name: 'A', path: '/A', file: join(folder, file), exportName, line: 1, operations: [], types: [] })

describe.each(['module', 'commonjs'])('in a %s folder', (type) => {
  test.each([
    ['Greeter.ts', undefined],
    ['Greeter.ts', { target: 'esnext', paths: { '@words': ['./words.ts'] } }],
    ['Greeter.ts', { experimentalDecorators: true, paths: { '@words': ['./words.ts'] } }],
    ['Greeter.mts', undefined],
    ['Greeter.cts', undefined],
  ])('loads %s with the options %j', async (file, compilerOptions) => {
    const folder = writeProject({
      'package.json': JSON.stringify({ type }),
      'markers.ts': MARKERS,
      'words.ts': "export const greeting = 'Hello, '",
      [file]: greeter(compilerOptions ? '@words' : './words.js'),
      ...(compilerOptions && { 'tsconfig.json': JSON.stringify({ compilerOptions }) }),
    })
    for (const exportName of ['Bare', 'default']) {
      const Greeter = await load(folder, file, exportName)
      expect((new Greeter() as { greet(name: string): string }).greet('Ada')).toBe('Hello, Ada')
    }
  })

  test('services share the modules that they import', async () => {
    const source = "import { pool } from './pool.js'\nexport class A { pool = pool }"
    const folder = writeProject({
      'package.json': JSON.stringify({ type }),
      'pool.ts': 'export const pool = {}',
      'a.ts': source,
      'b.js': source,
    })
    const classes = await Promise.all(['a.ts', 'b.js'].map((file) => load(folder, file, 'A')))
    const [first, second] = classes.map((Service) => (new Service() as { pool: object }).pool)
    expect(first).toEqual({})
    expect(first).toBe(second)
  })
})

test.each([
  ["throw new Error('no database')", 'cannot load A: no database'],
  ['export class A { constructor(pool: object) {} }', 'the constructor of A takes arguments'],
  ['export const A = 1', 'does not export the class A'],
])('refuses %s', async (source, message) => {
  const folder = writeProject({ 'A.ts': source })
  const refusal = { name: 'ContractError', file: join(folder, 'A.ts'), message: expect.stringContaining(message) }
  await expect(load(folder, 'A.ts', 'A')).rejects.toMatchObject(refusal)
})

test.each([false, true])('the markers type-check with experimentalDecorators: %s', (experimentalDecorators) => {
  const folder = writeProject({
    'markers.ts': MARKERS,
    'words.ts': "import type { Int } from './markers.js'\nconst count: Int = 5\nexport const greeting = 'Hi' + count",
    'Greeter.ts': greeter('./words.js'),
  })
  const options = { strict: true, experimentalDecorators, lib: ['lib.es2022.d.ts'], types: [], skipLibCheck: true }
  const diagnostics = ts.getPreEmitDiagnostics(ts.createProgram([join(folder, 'Greeter.ts')], options))
  expect(diagnostics.map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, ' '))).toEqual([])
})
