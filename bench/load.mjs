// Calls a second under wrk, beside other stacks on the same contract. Every server gets one core, and then two.
import { exec, spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { cpSync, existsSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:net'
import { availableParallelism } from 'node:os'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { promisify } from 'node:util'
import { QUICK, rowWork, SMALL, senderOf, XML } from './compare.mjs'
import { wsdlOf } from './contract.mjs'
import { median, report } from './measure.mjs'
import { scratchFolder } from './scratch.mjs'

const CONNECTIONS = 8
const SECONDS = QUICK ? 1 : 2
const RUNS = QUICK ? 1 : 3
const CLI = join(import.meta.dirname, '../dist/cli/main.js')
const SOAP = join(import.meta.dirname, 'peers/soap-cluster.mjs')
const CLASS_PATH = '/usr/share/java/jaxws-rt.jar:.'

const cwd = scratchFolder({ 'bench.wsdl': wsdlOf() })
cpSync(join(import.meta.dirname, 'peers'), cwd, { recursive: true })
const shell = (command) => promisify(exec)(command, { cwd })
const isMissing = (need) => (need.startsWith('/') ? !existsSync(need) : spawnSync('which', [need]).status !== 0)

const ALL_CORES = availableParallelism()
const serverCores = (cores) => `0-${cores - 1}`
/** wrk gets the cores that are left, and shares the server's if there are none. */
const wrkCores = (cores) => `${cores < ALL_CORES ? cores : 0}-${ALL_CORES - 1}`

async function startProgram(command, cores) {
  const probe = createServer().listen(0, '127.0.0.1')
  await once(probe, 'listening')
  const { port } = probe.address()
  await once(probe.close(), 'close')
  // In a group of its own, so that its workers end with it.
  const child = spawn('taskset', ['-c', serverCores(cores), ...command(port, cores)], {
    cwd,
    stdio: 'ignore',
    detached: true,
  })
  child.unref()
  const stop = () => {
    process.off('exit', stop)
    if (child.exitCode === null) process.kill(-child.pid, 'SIGKILL')
  }
  process.on('exit', stop)
  const url = `http://127.0.0.1:${port}/Bench`
  for (const end = Date.now() + 30_000; ; await sleep(100)) {
    try {
      await senderOf(url, SMALL).send()
      return { url, stop }
    } catch (error) {
      if (Date.now() > end) throw error
    }
  }
}

const words = (text) => text.split(' ')
const PEERS = [
  {
    name: 'castile',
    how: 'castile serve, with --workers for two cores; validation on',
    command: (port, cores) => [
      process.execPath,
      CLI,
      ...words(`serve Bench.ts --port ${port}${cores > 1 ? ` --workers ${cores}` : ''}`),
    ],
  },
  { name: 'npm soap', how: 'a process a core', command: (port, cores) => [process.execPath, SOAP, port, cores] },
  {
    name: 'PHP',
    how: 'php -S, a process a core, WSDL cached, no keep-alive (it has none)',
    needs: ['php'],
    command: (port, cores) =>
      words(`env ${cores > 1 ? `PHP_CLI_SERVER_WORKERS=${cores} ` : ''}php -q -S 127.0.0.1:${port} bench.php`),
  },
  {
    name: 'JAX-WS',
    how: 'a thread pool',
    needs: ['wsimport', 'javac', '/usr/share/java/jaxws-rt.jar'],
    build: `wsimport -quiet -p bench -d . bench.wsdl && javac -cp ${CLASS_PATH} -d . Serve.java`,
    leastWarmUp: 40,
    command: (port) =>
      words(
        `java -Dsun.net.httpserver.nodelay=true -Dcom.sun.xml.ws.monitoring.endpoint=false -cp ${CLASS_PATH} bench.Serve ${port}`,
      ),
  },
  {
    name: 'gSOAP',
    how: '-O2, a thread a connection',
    needs: ['soapcpp2', 'g++', 'pkg-config'],
    build:
      'soapcpp2 -S -L -x -w bench.h && g++ -O2 -pthread -o gsoap main.cpp soapC.cpp soapServer.cpp $(pkg-config --cflags --libs gsoap++)',
    command: (port) => ['./gsoap', port],
  },
]

async function callsASecond(url, work, cores) {
  const script = `wrk.method = "POST"
wrk.headers["Content-Type"] = "${XML}"
wrk.headers["SOAPAction"] = '"${work.operation}"'
wrk.body = [[${work.request}]]`
  writeFileSync(join(cwd, 'post.lua'), script)
  const { stdout } = await shell(
    `taskset -c ${wrkCores(cores)} wrk -t1 -c${CONNECTIONS} -d${SECONDS}s -s post.lua ${url}`,
  )
  if (stdout.includes('Non-2xx')) throw new Error(`Some calls failed:\n${stdout}`)
  return Number(/Requests\/sec:\s*([\d.]+)/.exec(stdout)[1])
}

/** Runs for at least so many seconds, and then until a run is no longer 5% better than the best before it. */
async function warmUp(run, leastSeconds = 0) {
  for (let seconds = SECONDS, best = 0; ; seconds += SECONDS) {
    const rate = await run()
    if (seconds >= leastSeconds && rate <= best * 1.05) return
    best = Math.max(best, rate)
  }
}

async function rateOf({ leastWarmUp }, url, work, cores) {
  const run = () => callsASecond(url, work, cores)
  await senderOf(url, work).check()
  if (!QUICK) await warmUp(run, leastWarmUp)
  const rates = []
  while (rates.length < RUNS) rates.push(await run())
  return median(rates)
}

for (const tool of ['wrk', 'taskset'].filter(isMissing)) {
  console.log(`${tool} is missing`)
  process.exit(1)
}
// An interrupted run must still end its servers.
process.on('SIGINT', () => process.exit(130)).on('SIGTERM', () => process.exit(143))
const lacks = ({ needs = [] }) => needs.filter(isMissing).join(', ')
for (const peer of PEERS.filter(lacks)) console.log(`${peer.name}: missing (no ${lacks(peer)})`)
const present = PEERS.filter((peer) => !lacks(peer))
await Promise.all(present.map(({ build }) => build && shell(build)))

console.log(`wrk: 1 thread, ${CONNECTIONS} connections; the median of ${RUNS} runs of ${SECONDS} s after warm-up`)
for (const { name, how } of present) console.log(`${name}: ${how}`)
for (const cores of [1, 2].filter((count) => count <= ALL_CORES)) {
  console.log(`Servers on cores ${serverCores(cores)}, wrk on ${wrkCores(cores)}`)
  const ours = {}
  for (const peer of present) {
    const { url, stop } = await startProgram(peer.command, cores)
    for (const work of [SMALL, rowWork(500)]) {
      const rate = await rateOf(peer, url, work, cores)
      ours[work.label] ??= rate
      const ratio = ours[work.label] / rate
      const verdict = ratio >= 1 ? `castile wins, ${ratio.toFixed(2)}×` : `castile loses, ${(1 / ratio).toFixed(2)}×`
      const figure = `  ${peer.name.padEnd(9)}${work.label.padEnd(9)}${rate.toFixed(0).padStart(7)} calls/s`
      report(peer === present[0] ? figure : `${figure}  ${verdict}`, rate > 0)
    }
    stop()
  }
}
