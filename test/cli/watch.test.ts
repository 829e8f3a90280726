import { once } from 'node:events'
import { existsSync, mkdirSync, writeFileSync } from 'node:fs'
import { connect } from 'node:net'
import { dirname, join } from 'node:path'
import { expect, it, vi } from 'vitest'
import { createClient } from '../../src/entries/castile.js'
import { CLI, folderWith, startProgram } from '../support/resources.js'

const service = (word, top = '') => `import { existsSync, writeFileSync } from 'node:fs'
import type { Item } from '../shared/item.js'
${top}
setInterval(() => {}, 1000)
export class Shop {
  /** @remote */
  word(item?: Item): string { return ${word} }
  /** @remote */
  async held(): Promise<string> {
    writeFileSync('started', '')
    while (!existsSync('released')) await new Promise((done) => setTimeout(done, 20))
    return ${word}
  }
}`
const eventually = (check) => vi.waitFor(check, { timeout: 60_000, interval: 50 })

async function serve(...flags) {
  const cwd = folderWith({
    'services/Shop.ts': service("'one'"),
    'shared/item.ts': 'export interface Item { id: string }',
  })
  const server = await startProgram(process.execPath, [CLI, 'serve', '--port', '0', ...flags], { cwd })
  const ws = await createClient(`${server.url}/Shop?wsdl`, { timeout: 120_000 })
  const write = (name, text) => {
    mkdirSync(dirname(join(cwd, name)), { recursive: true })
    writeFileSync(join(cwd, name), text)
  }
  /** Makes an edit, and gives what the server prints about it. */
  const edit = async (name, text) => {
    const before = server.printed().length
    write(name, text)
    await eventually(() => expect(server.printed().slice(before)).toMatch(/Reloaded|still serving/))
    return server.printed().slice(before)
  }
  const hold = async () => {
    const call = ws.held()
    await eventually(() => expect(existsSync(join(cwd, 'started'))).toBe(true))
    return () => {
      write('released', '')
      return call
    }
  }
  const shows = (name, text) =>
    eventually(async () => expect(await (await fetch(`${server.url}/${name}?wsdl`)).text()).toContain(text))
  return { ...server, ws, edit, hold, shows }
}

it('reloads for a service, an imported type, a new service and the config, and lets a running call finish', async () => {
  const { ws, edit, hold, shows } = await serve('--watch')
  const release = await hold()
  await edit('services/Shop.ts', service("'two'"))
  await eventually(async () => expect(await ws.word()).toBe('two'))
  expect(await release()).toBe('one')
  await edit('shared/item.ts', 'export interface Item { colour: string }')
  await shows('Shop', 'colour')
  await edit('services/more/Till.ts', 'export class Till {\n/** @remote */\nopen(): void {} }')
  await shows('Till', 'openResponse')
  await edit('castile.config.json', '{ "defaultNamespace": "urn:changed" }')
  await shows('Shop', 'urn:changed')
}, 180_000)

it('shows a broken edit, keeps the last good version, and recovers', async () => {
  const { ws, edit } = await serve('--watch')
  for (const [text, error] of [
    [service("'two'").replace('item?: Item', 'item: Set<string>'), /Shop\.ts:7: .*Set/],
    [service("'two' +"), /Shop\.ts:7: Expression expected/],
    [service("'two'", "throw new Error('no database')"), /no database/],
    [service('late', "import { late } from '../lib/late.js'"), /late\.js/],
  ]) {
    expect(await edit('services/Shop.ts', text)).toMatch(error)
    expect(await ws.word()).toBe('one')
  }
  await edit('lib/late.ts', "export const late = 'three'")
  await eventually(async () => expect(await ws.word()).toBe('three'))
}, 180_000)

async function knockUntilRefused(url) {
  for (let code; code !== 'ECONNREFUSED'; ) {
    const socket = connect(Number(new URL(url).port), '127.0.0.1').resume()
    socket.write('GET /health/live HTTP/1.1\r\nhost: shop\r\nconnection: close\r\n\r\n')
    code = await once(socket, 'close').then(
      () => undefined,
      (error) => error.code,
    )
  }
}

it.each([['SIGTERM'], ['SIGINT'], ['SIGTERM', '--watch']])(
  '%s %s lets a running call finish, and ends with 0',
  async (signal, ...flags) => {
    const { child, hold, url, ws } = await serve(...flags)
    const release = await hold()
    const ended = once(child, 'exit')
    // Each knocks until it is refused, so one that is neither served nor closed fails the test.
    const knocking = Promise.all(Array.from({ length: 20 }, () => knockUntilRefused(url)))
    await ws.word()
    child.kill(signal)
    await knocking
    expect(await release()).toBe('one')
    expect(await ended).toEqual([0, null])
  },
  90_000,
)
