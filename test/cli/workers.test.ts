import { once } from 'node:events'
import { existsSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it } from 'vitest'
import { createClient } from '../../src/entries/castile.js'
import { CLI, castile, folderWith, startProgram } from '../support/resources.js'

const SHOP = `import { existsSync, writeFileSync } from 'node:fs'
setInterval(() => {}, 1000)
export class Shop {
  /** @remote */
  pid(): string {
    console.log('asked')
    console.error('asked')
    return String(process.pid)
  }
  /** @remote */
  async held(): Promise<string> {
    writeFileSync('started', '')
    while (!existsSync('released')) await new Promise((done) => setTimeout(done, 20))
    return 'done'
  }
}`
const PATIENTLY = { timeout: 90_000, interval: 50 }

async function serve(...flags) {
  const cwd = folderWith({ 'services/Shop.ts': SHOP })
  const server = await startProgram(process.execPath, [CLI, 'serve', '--port', '0', ...flags], { cwd })
  return { ...server, cwd, ws: await createClient(`${server.url}/Shop?wsdl`, { keepAlive: false }) }
}

function isRunning(pid) {
  try {
    return process.kill(Number(pid), 0)
  } catch {
    return false
  }
}

it('shares the calls, replaces a worker that dies, and lets a running call finish at the end', async () => {
  const { ws, cwd, child, printed, url } = await serve('--workers', '2')
  const pids = new Set()
  const countPids = async () => pids.add(await ws.pid()).size
  await expect.poll(countPids, PATIENTLY).toBe(2)
  const [victim] = pids
  process.kill(Number(victim), 'SIGKILL')
  await expect.poll(printed, PATIENTLY).toContain(`Worker ${victim} ended with SIGKILL`)
  await expect.poll(countPids, PATIENTLY).toBe(3)
  expect(printed().match(/Listening on/g)).toHaveLength(1)

  const held = ws.held()
  await expect.poll(() => existsSync(join(cwd, 'started')), PATIENTLY).toBe(true)
  const exit = once(child, 'exit')
  child.kill('SIGTERM')
  // Node's cluster leaves a connection unanswered that comes just as the last worker stops listening.
  const probe = () => fetch(`${url}/health/live`, { signal: AbortSignal.timeout(1000) })
  await expect.poll(() => probe().then(({ status }) => status, String), PATIENTLY).toMatch('failed')
  writeFileSync(join(cwd, 'released'), '')
  expect([await held, await exit]).toEqual(['done', [0, null]])
  expect([...pids].filter(isRunning)).toEqual([])
})

it('tells a mistake in the sources once, and ends with 1', async () => {
  const cwd = folderWith({ 'services/Shop.ts': `${SHOP}\nthrow new Error('no database')` })
  const { status, stderr } = await castile(['serve', '--port', '0', '--workers', '3'], { cwd })
  expect([status, stderr.match(/no database/g).length]).toEqual([1, 1])
})

it.each([[['--workers', '0']], [['--workers', '2', '--watch']]])('refuses %j', async (flags) => {
  expect((await castile(['serve', ...flags])).status).toBe(2)
})

it.each([[[]], [['--workers', '1']]])('with %j, outlives the reader of its output', async (flags) => {
  const { ws, child } = await serve(...flags)
  child.stdout.destroy()
  child.stderr.destroy()
  expect(new Set([await ws.pid(), await ws.pid(), await ws.pid()]).size).toBe(1)
})
