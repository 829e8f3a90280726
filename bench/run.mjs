// usage: npm run bench [-- name…]
import { spawnSync } from 'node:child_process'
import { fileURLToPath } from 'node:url'

const BENCHMARKS = [
  'ratios',
  'replies',
  'load',
  'shapes',
  'json',
  'sizes',
  'growth',
  'leaks',
  'attachments',
  'streaming',
  'documents',
]

const asked = process.argv.slice(2)
const unknown = asked.find((name) => !BENCHMARKS.includes(name))
if (unknown) {
  console.error(`There is no benchmark ${unknown}; there is ${BENCHMARKS.join(', ')}`)
  process.exit(2)
}
for (const name of asked.length > 0 ? asked : BENCHMARKS) {
  console.log(`\n## ${name}`)
  const { status } = spawnSync(process.execPath, [fileURLToPath(new URL(`${name}.mjs`, import.meta.url))], {
    stdio: 'inherit',
  })
  if (status !== 0) process.exitCode = 1
}
