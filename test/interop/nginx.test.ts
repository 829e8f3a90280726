import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it } from 'vitest'
import { createClient } from '../../src/entries/castile.js'
import { atEnd, folderWith, freePort, ROOT, startProgram } from '../support/resources.js'

const CALLERS = 16
const patiently = (read) => expect.poll(read, { timeout: 60_000 })

it('loses no call, and runs none twice, while a server behind nginx restarts', async () => {
  const folder = folderWith()
  const LEDGER = join(folder, 'ledger.txt')
  const startServer = (PORT) =>
    startProgram(process.execPath, ['--import', 'tsx', 'samples/cluster/server.ts'], {
      env: { ...process.env, PORT, LEDGER },
    })
  const [first, second] = await Promise.all([startServer(0), startServer(0)])
  const ports = { 8080: await freePort(), 8081: new URL(first.url).port, 8082: new URL(second.url).port }
  const config = readFileSync(join(ROOT, 'samples/cluster/nginx.conf'), 'utf8')
  writeFileSync(
    join(folder, 'nginx.conf'),
    config.replace(/808[012]/g, (port) => ports[port]),
  )
  const nginx = spawn('/usr/sbin/nginx', ['-p', folder, '-e', 'stderr', '-c', 'nginx.conf'], { stdio: 'inherit' })
  atEnd(() => nginx.kill() && once(nginx, 'exit'))
  const wsdl = `http://127.0.0.1:${ports[8080]}/Ledger?wsdl`
  await patiently(async () => (await fetch(wsdl)).status).toBe(200)
  const ledger = await createClient(wsdl)
  expect(ledger.$describe().endpoint).toBe(wsdl.replace('?wsdl', ''))

  const [sent, failures, served] = [[], [], new Map()]
  let isLoading = true
  const load = Array.from({ length: CALLERS }, async () => {
    while (isLoading) {
      const id = `entry-${sent.length}`
      sent.push(id)
      await ledger.book(id).then(
        (pid) => served.set(pid, (served.get(pid) ?? 0) + 1),
        (error) => failures.push(`${id}: ${error.message}`),
      )
    }
  })
  const isBusy = ({ child }) => patiently(() => served.get(child.pid) ?? 0).toBeGreaterThan(200)
  try {
    await Promise.all([isBusy(first), isBusy(second)])
    first.child.kill('SIGTERM')
    expect(await once(first.child, 'exit')).toEqual([0, null])
    await isBusy(await startServer(ports[8081]))
  } finally {
    isLoading = false
    await Promise.all(load)
  }
  expect(failures).toEqual([])
  expect(readFileSync(LEDGER, 'utf8').trim().split('\n').sort()).toEqual(sent.sort())
})
