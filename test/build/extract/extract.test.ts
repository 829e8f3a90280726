import { join } from 'node:path'
import { expect, test } from 'vitest'
import { extractServices } from '../../../src/build/index.js'
import { writeProject } from '../project.js'

const folder = writeProject({
  'tsconfig.json': '{ "compilerOptions": { "strict": false, "paths": { "@model/*": ["./model/*"] } } }',
  'model/note.ts': 'export interface Note { text: string | null }',
  'Markers.ts': `import { remote, remote as exposed } from 'castile'
    import * as castile from 'castile'
    export class Markers {
      @remote bare() {}
      @remote() called() {}
      @exposed renamed() {}
      @castile.remote qualified() {}
      /** @remote */
      whole() {}
      /**
       * Text
       * @remote
       */
      ownLine() {}
      /** Write to me@remote.example about \`@remote\`. */
      mentioned() {}
      unmarked() {}
    }`,
  'OneLine.ts':
    'export class OneLine { /** @remote */ first() {} /** @remote */ second() {} /** @remote */\n third() {} }',
  'Foreign.ts': 'const remote = (..._: unknown[]) => {}\nexport class Foreign { @remote run() {} }',
  'Derived.ts': `class Base<T> {
      /** @remote */ inherited(value: T) {}
      /** @remote */ hidden() {}
    }
    export default class Derived extends Base<Date> {
      /** @remote */ own() {}
      override hidden() {}
    }`,
  'nested/Notes.ts': `import { remote, service, type Context } from 'castile'
    import type { Note } from '@model/note'
    const namespace = 'urn:notes'
    /** Keeps notes */
    @service({ name: 'Notes', path: '/v1/notes', namespace, style: 'document' })
    class NoteStore {
      /**
       * Save one
       * @param note - What to save
       * @returns Its number
       */
      @remote save(note: Note, copies = 1, context?: Context): number { return copies }
    }
    export { NoteStore as Store }`,
  'Plain.mjs': `/** @service { path: '/js' } */
    export class Plain {
      /**
       * @remote
       * @param {string} name Who
       */
      greet(name) { return name }
    }`,
  'Markers.js': 'not source, but what a compiler left',
  'Markers.test.ts': 'not ( read',
})
const services = extractServices([folder, join(folder, 'Markers.ts')])
const named = (name: string) => services.find((service) => service.name === name)
const operationsOf = (name: string) => named(name)?.operations.map((operation) => operation.name)

test("a folder gives each class with Castile's markers once", () => {
  expect(services.map(({ name }) => name)).toEqual(['Derived', 'Markers', 'OneLine', 'Plain', 'Notes'])
})

test('every form of the marker counts, and nothing else does', () => {
  expect(operationsOf('Markers')).toEqual(['bare', 'called', 'renamed', 'qualified', 'whole', 'ownLine'])
  expect(operationsOf('OneLine')).toEqual(['first', 'second'])
})

test('remote methods are inherited, unless an unmarked one overrides them', () => {
  expect(operationsOf('Derived')).toEqual(['inherited', 'own'])
  expect(named('Derived')).toMatchObject({ path: '/Derived', exportName: 'default' })
  expect(named('Derived')?.operations[0].parameters[0].type.name).toBe('dateTime')
})

test('reads options, documentation and defaults, and leaves Context out', () => {
  expect(named('Notes')).toMatchObject({
    path: '/v1/notes',
    namespace: 'urn:notes',
    file: join(folder, 'nested/Notes.ts'),
    exportName: 'Store',
    line: 6,
    documentation: 'Keeps notes',
    operations: [
      {
        documentation: 'Save one',
        parameters: [
          { name: 'note', documentation: 'What to save' },
          { name: 'copies', optional: true, defaultSource: '1' },
        ],
        result: { documentation: 'Its number' },
      },
    ],
  })
})

test("follows a tsconfig's paths, and sees null even where it is not strict", () => {
  expect(named('Notes')?.types).toMatchObject([{ name: 'Note', members: [{ name: 'text', nullable: true }] }])
})

test('JavaScript takes its options and types from JSDoc', () => {
  const parameters = [{ name: 'name', type: { name: 'string' }, documentation: 'Who' }]
  expect(named('Plain')).toMatchObject({ path: '/js', operations: [{ parameters }] })
})

test('metadata is plain data', () => {
  expect(JSON.parse(JSON.stringify(services))).toEqual(services)
})
