import { expect, it } from 'vitest'
import { folderWith, run } from '../support/resources.js'

const check = (files) => run(process.execPath, ['scripts/check-layers.mjs', folderWith(files)])

it('lets a folder import from those before it', async () => {
  expect((await check({ 'soap/a.ts': "import '../xml/b.js'; import '../errors.js'" })).status).toBe(0)
})

it.each([
  ['xml/a.ts', "import '../soap/b.js'", 'from a later layer'],
  ['codec/a.ts', "import 'node:fs'", 'does I/O'],
  ['server/a.ts', "await import('typescript')", 'only build/ may'],
])('refuses %s with %s', async (file, source, problem) => {
  expect(await check({ [file]: source })).toMatchObject({ status: 1, stderr: expect.stringContaining(problem) })
})
