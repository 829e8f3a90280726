import { mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { CLI, folderWith, output, ROOT } from '../support/resources.js'

const FENCE = /^( *)```(\w*)\n(.*?)^\1```$/gms

const files = readdirSync(join(ROOT, 'docs'), { recursive: true }).filter((name) => name.endsWith('.md'))

/** Every page of the manual, with its path from the root, its code blocks, and its text without them. */
export const PAGES = ['README.md', ...files.map((name) => join('docs', name))].map((path) => {
  const text = readFileSync(join(ROOT, path), 'utf8')
  const blocks = [...text.matchAll(FENCE)].map(({ 2: language, 3: code, index }) => ({
    language,
    code,
    line: text.slice(0, index).split('\n').length + 1,
  }))
  return { path, text, blocks, prose: text.replace(FENCE, '') }
})

export const page = (name) => PAGES.find(({ path }) => path === join('docs', `${name}.md`))

export const codeOf = (name, language) =>
  page(name)
    .blocks.filter((block) => block.language === language)
    .map(({ code }) => code)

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
