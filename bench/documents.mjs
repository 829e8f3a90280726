// Peak resident memory while the items of a 300 MB file go through a loop, and the speed of reading and validating.
import assert from 'node:assert/strict'
import { closeSync, openSync, statSync, writeSync } from 'node:fs'
import { join } from 'node:path'
import { loadSchema } from 'castile/xml'
import { element, MANY, rowsOf, wsdlOf } from './contract.mjs'
import { cpuOf, MEGABYTE, median, report, startChild } from './measure.mjs'
import { scratchFolder } from './scratch.mjs'

const [SIZE, BATCH] = [300, 5000]
const folder = scratchFolder({ 'rows.wsdl': wsdlOf({ rows: [element('row', 'tns:Row', MANY), ''] }) })
const [contract, file] = ['rows.wsdl', 'rows.xml'].map((name) => join(folder, name))
const schema = await loadSchema(contract)
const sample = schema.write('rows', { row: rowsOf(BATCH) })
const [, head, rows, tail] = /^(.*?)(<row>.*<\/row>)(.*)$/s.exec(sample)

const batches = Math.ceil((SIZE * MEGABYTE) / Buffer.byteLength(rows))
const descriptor = openSync(file, 'w')
for (const text of [head, ...Array(batches).fill(rows), tail]) writeSync(descriptor, text)
closeSync(descriptor)

const side = await startChild('documents-side.mjs')
const { count, milliseconds } = await side.ask('stream', contract, file, BATCH)
assert.equal(count, batches * BATCH)
const size = statSync(file).size / MEGABYTE
console.log(`${count} rows, ${size.toFixed(0)} MB, in ${(milliseconds / 1000).toFixed(1)} s of processor time`)
const peak = await side.ask('peakMemory')
report(`${peak.toFixed(0)} MB peak resident`, peak < 200)
side.stop()

assert.deepEqual(schema.validate(sample), [])
for (const method of ['read', 'validate']) {
  const rounds = []
  while (rounds.length < 40) rounds.push(await cpuOf(() => schema[method](sample)))
  console.log(`${method}, ${BATCH} rows: ${median(rounds.slice(20)).toFixed(1)} ms`)
}
