import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'

/** A folder with these files, which goes when the process ends. */
export function scratchFolder(files) {
  const folder = mkdtempSync(join(tmpdir(), 'castile-bench-'))
  process.on('exit', () => rmSync(folder, { recursive: true, force: true }))
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text)
  return folder
}
