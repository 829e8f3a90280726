import { spawnSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { extractServices, generateWsdl } from '../../src/build/index.js'
import { xsdPattern } from '../../src/build/types/xsd-pattern.js'
import { publish } from '../../src/entries/server.js'
import { writeProject } from './project.js'

const SHOP = `
/** @pattern ^[A-Z]\\d{2}@x$ */
type Code = string
interface Line {
  /** @maxLength 3 */
  note?: string
  codes?: Code[]
}
export class Shop {
  /**
   * @remote
   * @param count How many
   * @minimum 1 @exclusiveMaximum 10
   * @param line
   */
  buy(count: number, line?: Line) { return count }
  /** @remote */
  close() { return true }
}`
const folder = writeProject({ 'Shop.ts': SHOP })
const [shop] = extractServices(folder)

test.each(['document', 'rpc-encoded'])('facets guard a method in %s style', async (style) => {
  const app = await publish({ wsdl: generateWsdl(shop, { style }), handlers: { buy: ({ count }) => count } })
  const buy = (count, line) => app.invoke('Shop', 'buy', { count, line })
  expect(await buy(1, { note: 'abc', codes: ['A12@x'] })).toBe(1)
  await expect(buy(0, {})).rejects.toThrow('at least 1')
  await expect(buy(10, {})).rejects.toThrow('less than 10')
  await expect(buy(1, { note: 'abcd' })).rejects.toThrow('line.note')
  await expect(buy(1, { codes: ['A1@x'] })).rejects.toThrow('line.codes[0]')
})

test.each([
  ['^a$|^\\d+?$', 'a|[0-9]+'],
  ['(?:a|b)\\/[\\w.[]\\$\\u0041\\.', '(a|b)/[A-Za-z0-9_.\\[][$]A\\.'],
])('the pattern %s is %s in XML Schema', (source, expected) => expect(xsdPattern(source)).toBe(expected))

test('rpc style refuses an optional parameter, with its place', () => {
  expect(() => generateWsdl(shop, { style: 'rpc' })).toThrow(/Shop\.ts:16.*parameter line of buy is optional/)
})

test("a user's template replaces ours, and a wrong name in it is refused", () => {
  const ours = readFileSync('wsdl-templates/document-literal.wsdl', 'utf8')
  const withAction = (action) => ({
    templates: writeProject({ 'document-literal.wsdl': ours.replace('{{soapAction}}', action) }),
  })
  expect(generateWsdl(shop, withAction('urn:{{operation}}'))).toContain('soapAction="urn:buy"')
  expect(() => generateWsdl(shop, withAction('{{operaton}}'))).toThrow('did you mean operation?')
})

test('with wsdlFile, only marked methods are reachable', async () => {
  const source =
    "/** @service { wsdlFile: 'given.wsdl' } */\nexport class Given {\n/** @remote */\nbuy(n: number) { return -n }\nclose() { return true } }"
  const app = await publish(writeProject({ 'Given.ts': source, 'given.wsdl': generateWsdl(shop) }))
  expect(await app.invoke('Shop', 'buy', { count: 2 })).toBe(-2)
  await expect(app.invoke('Shop', 'close', {})).rejects.toThrow('close')
})

test('--check fails on a stale file and leaves it alone', () => {
  const out = writeProject({ 'Shop.wsdl': generateWsdl(shop) })
  const check = (...flags) =>
    spawnSync(process.execPath, ['dist/cli/main.js', 'wsdl', folder, '-o', out, '--check', ...flags], {
      encoding: 'utf8',
    })
  const stale = check('--soap', '1.2', '--json')
  expect([stale.status, JSON.parse(stale.stdout)]).toEqual([
    1,
    [{ name: 'Shop', file: join(out, 'Shop.wsdl'), status: 'stale' }],
  ])
  expect(check().status).toBe(0)
}, 60_000)
