import { mkdirSync, symlinkSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { CLI, folderWith, output, ROOT } from '../support/resources.js'

/** A user's project with these files, in which Castile is installed. */
export function project(files = {}) {
  const folder = folderWith({ 'package.json': '{ "type": "module" }', ...files })
  mkdirSync(join(folder, 'node_modules'))
  for (const name of ['@types', 'soap'])
    symlinkSync(join(ROOT, 'node_modules', name), join(folder, 'node_modules', name))
  symlinkSync(ROOT, join(folder, 'node_modules/castile'))
  return folder
}

const TSX = pathToFileURL(createRequire(import.meta.url).resolve('tsx')).href

export const runProgram = (cwd, file, env = {}) =>
  output(process.execPath, ['--import', TSX, file], {
    cwd,
    env: { ...process.env, NO_COLOR: '1', FORCE_COLOR: undefined, ...env },
  })

/** Runs a block of shell commands, with this checkout's command in place of `npx castile`. */
export const runCommands = (cwd, commands) =>
  output('sh', ['-ec', commands.replaceAll('npx castile', `"${process.execPath}" "${CLI}"`)], { cwd })
