// The heap of a client and a server, after garbage collection, over 200,000 calls.
import { MEGABYTE, report, startChild } from './measure.mjs'

const [STEPS, CALLS_PER_STEP, ALLOWED_GROWTH] = [5, 40_000, 2]
const start = () => startChild('leaks-side.mjs', [], ['--expose-gc'])
const sides = { server: await start(), client: await start() }
const url = await sides.server.ask('serve')
const heaps = { server: [], client: [] }
for (let step = 0; step < STEPS; step++) {
  await sides.client.ask('call', url, CALLS_PER_STEP)
  for (const [name, side] of Object.entries(sides)) heaps[name].push((await side.ask('heap')) / MEGABYTE)
}
for (const [name, sizes] of Object.entries(heaps)) {
  sides[name].stop()
  const shown = sizes.map((size) => size.toFixed(1)).join(', ')
  report(`${name} heap after each ${CALLS_PER_STEP} calls: ${shown} MB`, sizes.at(-1) - sizes[0] < ALLOWED_GROWTH)
}
