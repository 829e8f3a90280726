import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { afterAll } from 'vitest'

const root = realpathSync(mkdtempSync(join(tmpdir(), 'castile-build-')))
afterAll(() => rmSync(root, { recursive: true, force: true }))

/** Writes files into a new folder, from which `castile` is not resolvable. */
export function writeProject(files: Record<string, string>): string {
  const folder = mkdtempSync(join(root, 'project-'))
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true })
    writeFileSync(join(folder, name), text)
  }
  return folder
}
