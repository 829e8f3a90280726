// What the benchmarks measure with, and how they report.
import { fork } from 'node:child_process'
import { createHash } from 'node:crypto'
import { once } from 'node:events'
import { readFileSync } from 'node:fs'

export const MEGABYTE = 1024 * 1024
export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1]

export function cpuMilliseconds() {
  const { user, system } = process.cpuUsage()
  return (user + system) / 1000
}

export async function cpuOf(work) {
  const before = cpuMilliseconds()
  await work()
  return cpuMilliseconds() - before
}

/** Of a result's values, with no copy of them. npm soap leaves some as text, and keeps attributes. */
export function digestOf(result) {
  const hash = createHash('sha256')
  const add = (value) => {
    if (typeof value !== 'object') hash.update(`${value}\n`)
    else for (const key in value) if (key !== 'attributes') add(value[key])
  }
  add(result)
  return hash.digest('hex')
}

/** Prints a figure. One that misses its bound fails the run. */
export function report(text, isWithinBound = true) {
  console.log(isWithinBound ? text : `${text}  MISSED`)
  if (!isWithinBound) process.exitCode = 1
}

/** Starts a file that calls `answer`; gives `ask(command, ...args)` and `stop()`. */
export async function startChild(file, args = [], execArgv = []) {
  const child = fork(new URL(file, import.meta.url), args, { execArgv })
  const ended = once(child, 'exit').then(([code]) => Promise.reject(new Error(`${file} ended with ${code}`)))
  ended.catch(() => {})
  const next = async () => (await Promise.race([once(child, 'message'), ended]))[0].result
  await next()
  return {
    ask(command, ...values) {
      child.send({ command, values })
      return next()
    },
    stop: () => child.kill(),
  }
}

/** In a child: runs the commands that its parent asks for. */
export function answer(commands) {
  process.on('message', async ({ command, values }) => process.send({ result: await commands[command](...values) }))
  process.on('disconnect', () => process.exit())
  process.send({})
}

/** The most megabytes that this process has had resident. Linux's `maxRSS` would start from its parent's. */
export function peakMemory() {
  const status = process.platform === 'linux' ? readFileSync('/proc/self/status', 'utf8') : ''
  return Number(/VmHWM:\s*(\d+)/.exec(status)?.[1] ?? process.resourceUsage().maxRSS) / 1024
}
