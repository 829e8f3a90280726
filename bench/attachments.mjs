// Peak resident memory above rest while a 90 MB file goes as MTOM, in each direction.
import assert from 'node:assert/strict'
import { randomBytes } from 'node:crypto'
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { MEGABYTE, report, startChild } from './measure.mjs'

const SIZE = 90
const folder = mkdtempSync(join(tmpdir(), 'castile-bench-'))
const [small, large] = [join(folder, 'small'), join(folder, 'large')]
writeFileSync(small, 'small')
writeFileSync(large, randomBytes(SIZE * MEGABYTE))

for (const [direction, sender, receiver] of [
  ['upload', 'client', 'server'],
  ['download', 'server', 'client'],
]) {
  const sides = { server: await startChild('attachments-side.mjs'), client: await startChild('attachments-side.mjs') }
  const url = await sides.server.ask('serve')
  const peaks = () => Promise.all([sender, receiver].map((side) => sides[side].ask('peakMemory')))
  await sides.client.ask(direction, url, small)
  const atRest = await peaks()
  assert.equal(await sides.client.ask(direction, url, large), SIZE * MEGABYTE)
  const [sending, receiving] = (await peaks()).map((peak, side) => peak - atRest[side])
  report(`${sender} sending from a stream: ${sending.toFixed(0)} MB above rest`, sending < 60)
  report(`${receiver} receiving: ${(receiving / SIZE).toFixed(2)}x the file above rest`, receiving < 2.5 * SIZE)
  for (const side of Object.values(sides)) side.stop()
}
rmSync(folder, { recursive: true })
