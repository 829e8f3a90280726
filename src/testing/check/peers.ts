import { execFile } from 'node:child_process'
import { type Fields, isPlainObject } from '../../base/index.js'
import { createClient } from '../../client/index.js'
import { type ContractSource, loadContract } from '../../load/index.js'
import type { ClientOptions } from '../../options/index.js'
import { parseXml } from '../../xml/index.js'
import { mock } from '../mock.js'
import { NOT_INSTALLED, PEERS } from './peer-programs.js'

export interface PeerResult {
  peer: string
  status: 'works' | 'fails' | 'not installed'
  /** Of the calls that were tried; absent if the contract did not load. */
  calls?: { passed: number; tried: number }
  problem?: string
}

const MOST_CALLS = 10
const TIMEOUT = 60_000

/** Other stacks take arguments in the shape of the XML, with an attribute as a property like any other. */
function inPeerShape(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(inPeerShape)
  if (!isPlainObject(value)) return value
  const entries = Object.entries(value).filter(([key]) => !/^@(type|arrayType|encodingStyle)$/.test(key))
  if (entries.length === 1 && entries[0][0] === '$value') return entries[0][1]
  return Object.fromEntries(entries.map(([key, child]) => [key.replace(/^@/, ''), inPeerShape(child)]))
}

function runProgram(
  command: string,
  args: string[],
  input: string,
): Promise<{ status: unknown; out: string; err: string }> {
  return new Promise((resolve) => {
    const options = { timeout: TIMEOUT, env: { ...process.env, no_proxy: '127.0.0.1' } }
    const child = execFile(command, args, options, (error, out, err) =>
      resolve({ status: error ? error.code : 0, out, err }),
    )
    child.stdin?.on('error', () => undefined).end(input)
  })
}

async function tryPeer(
  { peer, commands, args }: (typeof PEERS)[number],
  job: string,
  names: string[],
): Promise<PeerResult> {
  const lastLine = (text: string): string => text.trim().split('\n').at(-1) ?? ''
  for (const command of commands) {
    const { status, out, err } = await runProgram(command, args, job)
    if (status === 'ENOENT' || status === NOT_INSTALLED) continue
    if (status !== 0)
      return { peer, status: 'fails', problem: `cannot load the contract: ${lastLine(err) || 'it timed out'}` }
    const errors = JSON.parse(lastLine(out)) as string[]
    const first = errors.findIndex(Boolean)
    const calls = { passed: errors.filter((error) => !error).length, tried: errors.length }
    return first < 0
      ? { peer, status: 'works', calls }
      : { peer, status: 'fails', calls, problem: `${names[first]}: ${errors[first]}` }
  }
  return { peer, status: 'not installed' }
}

/** Lets the stacks on this machine load a contract from a local mock, and call its first operations there. */
export async function checkPeers(wsdl: ContractSource, options: ClientOptions): Promise<PeerResult[]> {
  const contract = await loadContract(wsdl, options)
  const choice = { service: options.service, port: options.port, binding: options.binding }
  const app = await mock(contract, { ...choice, path: '/mock' }, { addressing: false })
  const { url, close } = await app.listen({ port: 0 })
  try {
    const ws = await createClient(contract, { ...choice, endpoint: `${url}/mock`, addressing: false, mtom: false })
    const { operations, binding, soapVersion } = ws.$describe()
    const calls = []
    for (const { name, style } of operations.filter(({ problem }) => !problem).slice(0, MOST_CALLS)) {
      const { Envelope } = parseXml((await ws.$request(name, ws.$example(name))).body) as { Envelope: { Body: Fields } }
      const args = inPeerShape(Object.values(Envelope.Body)[0])
      calls.push({ name, args: isPlainObject(args) ? args : {}, isWrapped: style === 'document' })
    }
    const job = JSON.stringify({ url: `${url}/mock`, binding, version: soapVersion, calls })
    const names = calls.map(({ name }) => name)
    return await Promise.all(PEERS.map((peer) => tryPeer(peer, job, names)))
  } finally {
    await close()
  }
}
