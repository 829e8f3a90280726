import { readdirSync, readFileSync } from 'node:fs'
import { join, resolve } from 'node:path'

const ROOT = resolve(import.meta.dirname, '../..')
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
