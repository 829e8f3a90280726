// Calls a second under wrk, beside other stacks on the same contract.
import { exec, spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { cpSync, existsSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:net'
import { availableParallelism } from 'node:os'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { promisify } from 'node:util'
import { QUICK, rowWork, SMALL, senderOf, serverSide, XML } from './compare.mjs'
import { wsdlOf } from './contract.mjs'
import { report } from './measure.mjs'
import { scratchFolder } from './scratch.mjs'

const CONNECTIONS = 8
const SECONDS = QUICK ? 1 : 2
const CLASS_PATH = '/usr/share/java/jaxws-rt.jar:.'

const cwd = scratchFolder({ 'bench.wsdl': wsdlOf() })
cpSync(join(import.meta.dirname, 'peers'), cwd, { recursive: true })
const shell = (command) => promisify(exec)(command, { cwd })
const isMissing = (need) => (need.startsWith('/') ? !existsSync(need) : spawnSync('which', [need]).status !== 0)

async function startProgram(commandAt) {
  const probe = createServer().listen(0, '127.0.0.1')
  await once(probe, 'listening')
  const { port } = probe.address()
  await once(probe.close(), 'close')
  const [program, ...args] = commandAt(port).split(' ')
  const child = spawn(program, args, { cwd, stdio: 'ignore' })
  process.on('exit', () => child.kill())
  const url = `http://127.0.0.1:${port}/Bench`
  for (const end = Date.now() + 15_000; ; await sleep(100)) {
    try {
      await senderOf(url, SMALL).send()
      return { url, stop: () => child.kill() }
    } catch (error) {
      if (Date.now() > end) throw error
    }
  }
}

const PEERS = [
  { name: 'castile', how: 'one thread, keep-alive, validation on', start: () => serverSide('castile', SMALL) },
  { name: 'npm soap', how: 'one thread, keep-alive', start: () => serverSide('soap', SMALL) },
  {
    name: 'PHP',
    how: 'php -S, one process, WSDL cached, no keep-alive (it has none)',
    needs: ['php'],
    start: () => startProgram((port) => `php -q -S 127.0.0.1:${port} bench.php`),
  },
  {
    name: 'JAX-WS',
    how: 'thread pool on all cores, keep-alive, 3 s warm-up (its JIT gains from more)',
    needs: ['wsimport', 'javac', '/usr/share/java/jaxws-rt.jar'],
    build: `wsimport -quiet -p bench -d . bench.wsdl && javac -cp ${CLASS_PATH} -d . Serve.java`,
    warmUp: 3,
    start: () =>
      startProgram(
        (port) =>
          `java -Dsun.net.httpserver.nodelay=true -Dcom.sun.xml.ws.monitoring.endpoint=false -cp ${CLASS_PATH} bench.Serve ${port}`,
      ),
  },
  {
    name: 'gSOAP',
    how: '-O2, a thread a connection on all cores, keep-alive',
    needs: ['soapcpp2', 'g++', 'pkg-config'],
    build:
      'soapcpp2 -S -L -x -w bench.h && g++ -O2 -pthread -o gsoap main.cpp soapC.cpp soapServer.cpp $(pkg-config --cflags --libs gsoap++)',
    start: () => startProgram((port) => `./gsoap ${port}`),
  },
]

async function callsASecond(url, work, seconds) {
  const script = `wrk.method = "POST"
wrk.headers["Content-Type"] = "${XML}"
wrk.headers["SOAPAction"] = '"${work.operation}"'
wrk.body = [[${work.request}]]`
  writeFileSync(join(cwd, 'post.lua'), script)
  const { stdout } = await shell(`wrk -t1 -c${CONNECTIONS} -d${seconds}s -s post.lua ${url}`)
  if (stdout.includes('Non-2xx')) throw new Error(`Some calls failed:\n${stdout}`)
  return Number(/Requests\/sec:\s*([\d.]+)/.exec(stdout)[1])
}

if (isMissing('wrk')) {
  console.log('wrk is missing')
  process.exit(1)
}
const lacks = ({ needs = [] }) => needs.filter(isMissing).join(', ')
for (const peer of PEERS.filter(lacks)) console.log(`${peer.name}: missing (no ${lacks(peer)})`)
const present = PEERS.filter((peer) => !lacks(peer))
await Promise.all(present.map(({ build }) => build && shell(build)))

console.log(`wrk: 1 thread, ${CONNECTIONS} connections, ${SECONDS} s a cell; it shares ${availableParallelism()} cores`)
const ours = {}
for (const { name, how, start, warmUp = 1 } of present) {
  console.log(`${name}: ${how}`)
  const { url, stop } = await start()
  for (const work of [SMALL, rowWork(500)]) {
    await senderOf(url, work).check()
    if (!QUICK) await callsASecond(url, work, warmUp)
    const rate = await callsASecond(url, work, SECONDS)
    ours[work.label] ??= rate
    const ratio = ours[work.label] / rate
    const verdict = ratio >= 1 ? `castile wins, ${ratio.toFixed(2)}×` : `castile loses, ${(1 / ratio).toFixed(2)}×`
    report(
      `  ${work.label.padEnd(9)}${rate.toFixed(0).padStart(7)} calls/s  ${name === 'castile' ? '' : verdict}`,
      rate > 0,
    )
  }
  stop()
}
