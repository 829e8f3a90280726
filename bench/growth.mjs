// Every shape of input, at a tenth of its limit and at the limit, in a process with a heap of 256 MB. It fails where the
// process dies, takes more than two seconds of processor time, or grows faster than its input.
// usage: node bench/growth.mjs [part of a name]
import { spawnSync } from 'node:child_process'
import { fileURLToPath } from 'node:url'
import { SHAPES } from './growth/shapes.mjs'
import { report } from './measure.mjs'

const ALLOWED_MILLISECONDS = 2000
/** Linear work gives about 10, and quadratic work 100. Below the floor, noise and warming up rule. */
const ALLOWED_RATIO = 25
const FLOOR_MILLISECONDS = 30
const TRIES = 3

function measure(name, share) {
  const side = fileURLToPath(new URL('growth/side.mjs', import.meta.url))
  const args = ['--max-old-space-size=256', '--expose-gc', side, name, String(share)]
  const { stdout, stderr, status } = spawnSync(process.execPath, args, {
    encoding: 'utf8',
    timeout: 20_000,
    killSignal: 'SIGKILL',
  })
  if (status === 0) return JSON.parse(stdout)
  const cause = /out of memory/.test(stderr) ? 'ran out of memory' : (/^\w*Error.*/m.exec(stderr)?.[0] ?? 'never ended')
  return { milliseconds: Infinity, outcome: cause }
}

/** Other work on the machine only ever adds time, so a run that is too slow is made again, and the quickest counts. */
function quickest(name, share) {
  let best = measure(name, share)
  for (
    let tries = 1;
    tries < TRIES && best.milliseconds > ALLOWED_MILLISECONDS && best.milliseconds < Infinity;
    tries++
  ) {
    const next = measure(name, share)
    if (next.milliseconds < best.milliseconds || next.milliseconds === Infinity) best = next
  }
  return best
}

for (const name of Object.keys(SHAPES).filter((one) => new RegExp(process.argv[2] ?? '').test(one))) {
  const [small, large] = [quickest(name, 0.1), quickest(name, 1)]
  const isLinear = large.milliseconds < ALLOWED_RATIO * Math.max(small.milliseconds, FLOOR_MILLISECONDS)
  const isWithin = Math.max(small.milliseconds, large.milliseconds) <= ALLOWED_MILLISECONDS
  report(
    `${name}: ${small.milliseconds} and ${large.milliseconds} ms, ${large.megabytes ?? '?'} MB; ${large.outcome}`,
    isLinear && isWithin,
  )
}
