// Compiles src/ into dist/.
import { spawnSync } from 'node:child_process'
import { chmodSync, copyFileSync, rmSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'

rmSync('dist', { recursive: true, force: true })
const compiler = createRequire(import.meta.url).resolve('typescript/bin/tsc')
const { status } = spawnSync(process.execPath, [compiler], { stdio: 'inherit' })
if (status !== 0) process.exit(status ?? 1)
copyFileSync('src/base/libraries.cjs', 'dist/base/libraries.cjs')
chmodSync('dist/cli/main.js', 0o755)
writeFileSync('dist/.built', '')
