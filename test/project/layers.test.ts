import { expect, it } from 'vitest'
import { folderWith, run } from '../support/resources.js'

const check = (files) => run(process.execPath, ['scripts/check-layers.mjs', folderWith(files)])

it('lets a folder import from those before it', async () => {
  expect((await check({ 'soap/a.ts': "import '../xml/index.js'; import './b.js'" })).status).toBe(0)
})

it.each([
  ['xml/a.ts', "import '../soap/b.js'", 'from a later layer'],
  ['codec/a.ts', "import 'node:fs'", 'needs Node'],
  ['soap/a.ts', "import '../xml/b.js'", "not that folder's index.ts"],
  ['server/a.ts', "await import('typescript')", 'only build/ may'],
])('refuses %s with %s', async (file, source, problem) => {
  expect(await check({ [file]: source })).toMatchObject({ status: 1, stderr: expect.stringContaining(problem) })
})

it("refuses a circle of imports, apart from the codec's recursion", async () => {
  const circle = (folder) => check({ [`${folder}/a.ts`]: "import './b.js'", [`${folder}/b.ts`]: "import './a.js'" })
  expect(await circle('soap')).toMatchObject({ status: 1, stderr: expect.stringContaining('circle of imports') })
  expect((await circle('codec/read')).status).toBe(0)
})
