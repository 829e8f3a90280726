// Work done side by side: the two calls, the check of a reply, and rounds that take turns.
import assert from 'node:assert/strict'
import { once } from 'node:events'
import { Agent, createServer, request } from 'node:http'
import { buffer } from 'node:stream/consumers'
import { SaxesParser } from 'saxes'
import { rowFields, rowsOf, wrapped, wsdlOf } from './contract.mjs'
import { digestOf, median, startChild } from './measure.mjs'
import { scratchFolder } from './scratch.mjs'

/** With BENCH_QUICK set, a benchmark only shows that it runs. */
export const QUICK = Boolean(process.env.BENCH_QUICK)
export const ROUNDS = QUICK ? 1 : 5
/** Milliseconds. The engine's compiler threads count as processor time, and work for some thousands of small calls. */
const WARM_UP = QUICK ? 0 : 4000
export const XML = 'text/xml; charset=utf-8'

function workOf(label, operation, args, result) {
  const write = (name, value) =>
    Array.isArray(value) ? value.map((row) => write(name, rowFields(row))).join('') : `<${name}>${value}</${name}>`
  const children = Object.entries(args).map(([name, value]) => write(name, value))
  const reply = wrapped(`${operation}Response`, write('return', result))
  return { label, operation, args, result, request: wrapped(operation, children.join('')), reply }
}
export const SMALL = workOf('small', 'add', { a: 5, b: 10.5 }, 15.5)
export const rowWork = (count) => workOf(`${count} rows`, 'echoRows', { row: rowsOf(count) }, rowsOf(count))

/** The local names and values in a Body, which stay the same whichever stack wrote it. */
function contentOf(xml) {
  const parser = new SaxesParser({ xmlns: true })
  const content = []
  parser.on('opentag', ({ local }) => content.push(local))
  parser.on('text', (text) => text.trim() && content.push(Number.isNaN(Number(text)) ? text : Number(text)))
  parser.write(xml).close()
  return content.slice(content.indexOf('Body'))
}

const agent = new Agent({ keepAlive: true })
/** Gives a function that posts the work, and one that also checks the reply. */
export function senderOf(url, work, isJson = false) {
  const body = Buffer.from(isJson ? JSON.stringify(work.args) : work.request)
  const headers = { 'content-type': isJson ? 'application/json' : XML, soapaction: `"${work.operation}"` }
  async function send() {
    const [response] = await once(request(url, { method: 'POST', agent, headers }).end(body), 'response')
    const reply = await buffer(response)
    if (response.statusCode !== 200) throw new Error(`${url} answered ${response.statusCode}: ${reply}`)
    return reply
  }
  async function check() {
    const reply = String(await send())
    const isRight = isJson
      ? reply === JSON.stringify(work.result)
      : contentOf(reply).join('\n') === contentOf(work.reply).join('\n')
    assert(isRight, `${url} gave a wrong reply: ${reply.slice(0, 600)}`)
  }
  return { send, check }
}

/** Answers every request with `reply`, for timing a client alone. */
export async function fixedServer(reply) {
  const bytes = Buffer.from(reply)
  const server = createServer({ keepAliveTimeout: 60_000 }, (incoming, response) =>
    incoming.resume().on('end', () => response.setHeader('content-type', XML).end(bytes)),
  )
  await once(server.listen(0, '127.0.0.1').unref(), 'listening')
  return `http://127.0.0.1:${server.address().port}/Bench`
}

/** A side is a checked process whose `run(count)` gives its processor milliseconds for so many calls. */
export async function serverSide(kind, work, options) {
  const child = await startChild('server-side.mjs')
  const url = await child.ask('listen', kind, options)
  const hasRoutes = kind === 'route' || kind === 'gateway'
  const { send, check } = senderOf(
    hasRoutes ? `${url}/${work.operation}` : url,
    work,
    hasRoutes || kind === 'JSON on Koa',
  )
  // A server that demands a signature is checked by the client that signs.
  if (!options?.verify) await check()
  async function run(count) {
    const before = await child.ask('cpu')
    for (let call = 0; call < count; call++) await send()
    return (await child.ask('cpu')) - before
  }
  return { ...child, url, run }
}

export async function clientSide(kind, work, { wsdl = wsdlOf(), endpoint, keys } = {}) {
  // npm soap takes a contract only as a file, and the work can be too large for a message.
  const { operation, args, request, reply, result } = work
  const needed = kind === 'bare axios' ? { request, digest: digestOf(reply) } : { args, digest: digestOf(result) }
  const folder = scratchFolder({ 'bench.wsdl': wsdl, 'work.json': JSON.stringify({ operation, ...needed }) })
  const child = await startChild('client-side.mjs')
  await child.ask('connect', kind, folder, { keys, endpoint: endpoint ?? (await fixedServer(work.reply)) })
  return { ...child, run: (count) => child.ask('run', count) }
}

/** Milliseconds a call for each side, round by round. Each side warms up, then gets about `budget` ms a round. */
export async function takeTurns(sides, budget = 200) {
  const turns = []
  for (const [name, side] of Object.entries(sides)) {
    let count = 1
    let spent = await side.run(count)
    for (const end = performance.now() + WARM_UP; performance.now() < end; ) {
      count = Math.max(1, Math.min(count * 2, Math.round((count * budget) / spent)))
      spent = await side.run(count)
    }
    turns.push({ name, side, count, costs: [] })
  }
  for (let round = 0; round < ROUNDS; round++) {
    for (const { side, count, costs } of round % 2 ? turns.toReversed() : turns) {
      costs.push((await side.run(count)) / count)
    }
  }
  for (const { side } of turns) side.stop()
  return Object.fromEntries(turns.map(({ name, costs }) => [name, costs]))
}

/** Prints each side's cost, and its ratio to the first side's within a round. */
export function printRatios(title, costsByName) {
  const [[first, base], ...others] = Object.entries(costsByName)
  const line = (name, costs) => `  ${name.padEnd(18)}${median(costs).toFixed(3).padStart(9)} ms`
  console.log(`${title}\n${line(first, base)}`)
  for (const [name, costs] of others) {
    const ratios = costs.map((cost, round) => cost / base[round])
    const [middle, low, high] = [median(ratios), Math.min(...ratios), Math.max(...ratios)].map((n) => n.toFixed(2))
    console.log(`${line(name, costs)}  ${middle}× the cost of ${first} (${low} to ${high})`)
  }
}
