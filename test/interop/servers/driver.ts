import { cpSync } from 'node:fs'
import { join } from 'node:path'
import { folderWith } from '../../support/resources.js'

export const NAMESPACE = 'http://example.com/echo'

/** A temporary folder with the sources of a stack's server, and the given files. */
export function workFolder(stack, files = {}) {
  const folder = folderWith(files)
  cpSync(join(import.meta.dirname, stack), folder, { recursive: true })
  return folder
}

/** Does slow work, such as a build, only the first time that it is asked for. */
export function once(work) {
  let result
  return () => (result ??= work())
}
