// Peak resident memory on each side while a reply of 300 MB goes from a generator to a loop.
import assert from 'node:assert/strict'
import { MEGABYTE, report, startChild } from './measure.mjs'

const [SIZE, SAMPLE] = [300, 2000]
const sides = { server: await startChild('streaming-side.mjs'), client: await startChild('streaming-side.mjs') }
const url = await sides.server.ask('serve')
// Later rows have longer numbers, so the reply is a little larger than this reckons.
const count = Math.ceil((SIZE * MEGABYTE * SAMPLE) / (await sides.client.ask('size', url, SAMPLE)))
const start = performance.now()
assert.equal(await sides.client.ask('read', url, count), count)
console.log(`${count} rows, at least ${SIZE} MB, in ${((performance.now() - start) / 1000).toFixed(1)} s`)
for (const [name, side] of Object.entries(sides)) {
  const peak = await side.ask('peakMemory')
  report(`${name}: ${peak.toFixed(0)} MB peak resident`, peak < 200)
  side.stop()
}
