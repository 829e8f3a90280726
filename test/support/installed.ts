import { cpSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { atEnd, ROOT } from './resources.js'

/** The package that holds the frameworks, test runners and runtimes. `npm run test:interop` installs it. */
export const TOOLS = join(ROOT, 'test/interop/tools')

export const tool = (path) => join(TOOLS, 'node_modules', path)

/**
 * A user's project, with a copy of the built package in its `node_modules`, as tools treat a link differently. It lies
 * inside the package of the tools, so it finds those.
 */
export function projectWith(files = {}, sample = undefined) {
  const folder = mkdtempSync(join(TOOLS, 'project-'))
  atEnd(() => rmSync(folder, { recursive: true, force: true }))
  if (sample)
    cpSync(join(ROOT, 'samples', sample), folder, { recursive: true, filter: (path) => !path.endsWith('node_modules') })
  for (const name of ['package.json', 'dist', 'wsdl-templates'])
    cpSync(join(ROOT, name), join(folder, 'node_modules/castile', name), { recursive: true })
  symlinkSync(join(ROOT, 'node_modules'), join(folder, 'node_modules/castile/node_modules'))
  mkdirSync(join(folder, 'node_modules/.bin'))
  symlinkSync('../castile/dist/cli/main.js', join(folder, 'node_modules/.bin/castile'))
  for (const [name, content] of Object.entries(sample ? files : { 'package.json': '{}', ...files })) {
    mkdirSync(dirname(join(folder, name)), { recursive: true })
    writeFileSync(join(folder, name), content)
  }
  return folder
}
