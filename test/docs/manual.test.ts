import { existsSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { expect, it } from 'vitest'
import { apiReference, publicApi } from '../../scripts/api-docs.mjs'
import { ROOT } from '../support/resources.js'
import { PAGES, page } from './pages.mjs'

const linksOf = ({ path, prose }) =>
  [...prose.replace(/`[^`\n]*`/g, '').matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)].map(([, file, anchor]) => ({
    file: file ? join(dirname(path), file) : path,
    anchor,
  }))

/** As GitHub makes them. */
const anchorsOf = ({ prose }) =>
  [...prose.matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  )

it('every link leads to a file, and to a heading in it', () => {
  const leads = ({ file, anchor }) =>
    existsSync(join(ROOT, file)) && (!anchor || anchorsOf(PAGES.find(({ path }) => path === file)).includes(anchor))
  const broken = PAGES.flatMap((one) =>
    linksOf(one).flatMap((link) => (leads(link) ? [] : { from: one.path, ...link })),
  )
  expect(broken).toEqual([])
})

it('the index lists every page', () => {
  const listed = ['README.md', page('README').path, ...linksOf(page('README')).map(({ file }) => file)]
  expect(PAGES.map(({ path }) => path).filter((path) => !listed.includes(path))).toEqual([])
})

it('every export has a doc comment, and every function an example', () => {
  const lacking = publicApi()
    .flatMap(({ exports }) => exports)
    .filter(({ text, signature, example }) => !text || (signature && !example))
  expect(lacking.map(({ name }) => name)).toEqual([])
})

it('the API reference is what `npm run docs` writes', () => expect(page('api').text).toBe(apiReference()))
