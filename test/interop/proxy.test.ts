import { spawn } from 'node:child_process'
import { beforeAll, expect, it } from 'vitest'
import { authority } from '../support/certificates.js'
import {
  answer,
  clientAt,
  everythingIn,
  fetchAndCall,
  secureServer,
  untilListening,
  unusedPort,
} from '../support/echo.js'
import { atEnd, folderWith, httpServer } from '../support/resources.js'

const ca = authority()
let proxy = ''

beforeAll(async () => {
  const port = await unusedPort()
  const folder = folderWith({ conf: `Port ${port}\nListen 127.0.0.1\nBasicAuth ann hunter2\nLogLevel Critical\n` })
  const tinyproxy = spawn('tinyproxy', ['-d', '-c', `${folder}/conf`], { stdio: 'ignore' })
  atEnd(() => tinyproxy.kill('SIGKILL'))
  await untilListening(port)
  proxy = `http://ann:hunter2@127.0.0.1:${port}`
})

it('sends HTTP through tinyproxy', async () => {
  const seen = []
  const url = await httpServer((request, response) => seen.push(request.headers) && answer(request, response))
  expect(await fetchAndCall(url, { proxy })).toBe(1)
  expect(seen.map(({ via }) => /tinyproxy/.test(via))).toEqual([true, true])
  expect(JSON.stringify(seen)).not.toContain('authorization')
})

it('sends HTTPS through one tunnel, with a client certificate', async () => {
  const [server, { key, cert }, sockets] = [ca.server('127.0.0.1'), ca.client('ann'), new Set()]
  const url = await secureServer(
    { key: server.key, cert: server.cert, ca: ca.cert, requestCert: true },
    (request, response) => sockets.add(request.socket) && answer(request, response),
  )
  const ws = await clientAt(url, { proxy, tls: { ca: ca.cert, key, cert } })
  expect([await ws.echo(1), await ws.echo(1), sockets.size]).toEqual([1, 1, 1])
  const error = await ws
    .$with({ proxy: proxy.replace('hunter2', 'hunter3') })
    .echo(1)
    .catch((thrown) => thrown)
  expect(error.message).toMatch(/refuses the tunnel with HTTP 40[17]/)
  expect(everythingIn(error)).not.toContain('hunter3')
})

it('checks the service’s name inside the tunnel', async () => {
  const { key, cert } = ca.server('localhost')
  await expect(fetchAndCall(await secureServer({ key, cert }), { proxy, tls: { ca: ca.cert } })).rejects.toThrow(
    /altnames/,
  )
})
