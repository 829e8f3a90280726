// Runs one shape at one size, and prints what that took.
import { cpuOf, peakMemory } from '../measure.mjs'
import { SHAPES } from './shapes.mjs'

const [name, share] = process.argv.slice(2)
const run = await SHAPES[name](Number(share))
globalThis.gc()
let outcome = ''
const milliseconds = Math.round(await cpuOf(async () => (outcome = await run())))
// An internal error is no answer, and a refusal for size must name its limit.
if (/Internal error|RangeError|TypeError/.test(outcome)) throw new Error(outcome)
if (name.startsWith('usual') && !outcome.endsWith('answered')) throw new Error(outcome)
console.log(JSON.stringify({ milliseconds, megabytes: Math.round(peakMemory()), outcome: outcome.slice(0, 110) }))
process.exit(0)
