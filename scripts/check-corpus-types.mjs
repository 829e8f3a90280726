// Generates the types of every contract in a manifest, [{ name, entry }], and compiles them under `strict`.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join, resolve } from 'node:path'
import { generateTypes } from '../dist/entries/build.js'
import { typeErrors } from '../test/support/type-errors.mjs'

const [manifest] = process.argv.slice(2)
if (!manifest) throw new Error('Usage: check-corpus-types.mjs <manifest.json>')
const contracts = JSON.parse(readFileSync(manifest, 'utf8'))
const folder = mkdtempSync(join(tmpdir(), 'castile-types-'))
let passed = 0
for (const { name, entry } of contracts) {
  const file = join(folder, `${name}.mts`)
  const problems = await generateTypes(resolve(dirname(manifest), entry)).then(
    (text) => {
      writeFileSync(file, text)
      return typeErrors([file])
    },
    (error) => [String(error)],
  )
  if (problems.length === 0) passed++
  for (const problem of problems.slice(0, 3)) console.error(`${name}: ${problem}`)
}
rmSync(folder, { recursive: true })
console.log(`The types of ${passed} of ${contracts.length} contracts compile.`)
if (passed === 0 || passed < contracts.length) process.exitCode = 1
