// Makes a bare clone runnable: installs and builds, each only when it is missing or stale.
// usage: ready.mjs [folders of further packages to install]
import { spawnSync } from 'node:child_process'
import { readdirSync, statSync } from 'node:fs'
import { join } from 'node:path'

const changedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0

function run(command, cwd) {
  // To standard error, so that the output of the command that follows stays its own.
  const { status } = spawnSync(command, { cwd, shell: true, stdio: ['ignore', 2, 2] })
  if (status !== 0) process.exit(status ?? 1)
}

for (const folder of ['.', ...process.argv.slice(2)]) {
  if (changedAt(join(folder, 'node_modules/.package-lock.json')) < changedAt(join(folder, 'package-lock.json')))
    run('npm ci --include=dev --ignore-scripts --no-audit --no-fund', folder)
}
const sources = readdirSync('src', { recursive: true }).map((name) => join('src', name))
if (changedAt('dist/.built') < Math.max(...sources.map(changedAt))) run('npm run build')
