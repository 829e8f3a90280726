// Compiles the manual's recipes against their vendors' own contracts, which a manifest, [{ name, entry }], lists.
// The tests have only small contracts in their place, and those cannot show every difference.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join, resolve } from 'node:path'
import { generateTypes } from '../dist/entries/build.js'
import { codeOf } from '../test/docs/pages.mjs'
import { typeErrors } from '../test/support/type-errors.mjs'

const RECIPES = [
  { page: 'salesforce', contract: 'salesforce-enterprise', name: 'Salesforce' },
  { page: 'netsuite', contract: 'netsuite', name: 'NetSuite' },
  { page: 'exchange', contract: 'exchange-ews', name: 'Exchange' },
  { page: 'onvif', contract: 'onvif-device', name: 'Camera' },
]

const [manifest] = process.argv.slice(2)
if (!manifest) throw new Error('Usage: check-corpus-recipes.mjs <manifest.json>')
const entries = new Map(JSON.parse(readFileSync(manifest, 'utf8')).map(({ name, entry }) => [name, entry]))
const folder = mkdtempSync(join(tmpdir(), 'castile-recipes-'))
writeFileSync(join(folder, 'package.json'), '{ "type": "module" }')
let passed = 0
for (const { page, contract, name } of RECIPES) {
  const types = await generateTypes(resolve(dirname(manifest), entries.get(contract)), { name })
  const program = join(folder, `${page}-recipe.ts`)
  writeFileSync(join(folder, `${page}.ts`), types)
  writeFileSync(program, codeOf(page, 'ts')[0])
  const problems = typeErrors([program])
  if (problems.length === 0) passed++
  for (const problem of problems) console.error(problem)
}
rmSync(folder, { recursive: true })
console.log(`${passed} of ${RECIPES.length} recipes compile against their vendors' contracts.`)
if (passed < RECIPES.length) process.exitCode = 1
