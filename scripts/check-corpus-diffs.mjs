// Checks that `diff` finds nothing between each contract in a manifest, [{ name, entry }], and its own pull.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join, resolve } from 'node:path'
import { portableDocuments } from '../src/contract/portable.js'
import { loadModel } from '../src/load/contract.js'
import { diff } from '../src/testing/diff/diff.js'

async function changesAfterPull(wsdl) {
  const folder = mkdtempSync(join(tmpdir(), 'castile-diffs-'))
  try {
    const documents = portableDocuments(await loadModel(wsdl))
    for (const { name, text } of documents) writeFileSync(join(folder, name), text)
    return (await diff(wsdl, join(folder, documents[0].name))).map(({ path, message }) => `${path}: ${message}`)
  } finally {
    rmSync(folder, { recursive: true })
  }
}

const [manifest] = process.argv.slice(2)
if (!manifest) throw new Error('Usage: check-corpus-diffs.mjs <manifest.json>')
const contracts = JSON.parse(readFileSync(manifest, 'utf8'))
let same = 0
for (const { name, entry } of contracts) {
  const changes = await changesAfterPull(resolve(dirname(manifest), entry)).catch((error) => [String(error)])
  if (changes.length === 0) same++
  for (const change of changes.slice(0, 3)) console.error(`${name}: ${change}`)
}
console.log(`${same} of ${contracts.length} contracts are the same as their pull.`)
if (same === 0 || same < contracts.length) process.exitCode = 1
