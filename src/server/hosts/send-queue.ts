// Linux wakes a writer only when a third of its send buffer is free, which on a fast connection is more than a megabyte.
// A slow reader would look stalled all that while. The system's table of connections shows much smaller steps.
import { readFile } from 'node:fs/promises'
import type { Socket } from 'node:net'
import { append } from '../../base/index.js'

const TABLES = ['/proc/self/net/tcp', '/proc/self/net/tcp6']
/** The local port, the remote port, and the bytes that the other side has not acknowledged; all in hexadecimal. */
const ROW = /^ *\d+: \w+:(\w+) \w+:(\w+) \w+ (\w+):/gm

let latest: { readAt: number; queues: Promise<Map<string, string[]>> } | undefined

async function readQueues(): Promise<Map<string, string[]>> {
  const queues = new Map<string, string[]>()
  for (const table of TABLES) {
    const text = await readFile(table, 'latin1').catch(() => '')
    for (const [, local, remote, bytes] of text.matchAll(ROW))
      append(queues, `${Number.parseInt(local, 16)} ${Number.parseInt(remote, 16)}`, bytes)
  }
  return queues
}

/**
 * A text that changes as the socket's reader takes data; `undefined` on other systems. All sockets share one reading
 * for `maxAge` milliseconds, since the table may be long.
 */
export async function sendQueueOf({ localPort, remotePort }: Socket, maxAge: number): Promise<string | undefined> {
  const now = performance.now()
  if (!latest || now - latest.readAt > maxAge) latest = { readAt: now, queues: readQueues() }
  return (await latest.queues).get(`${localPort} ${remotePort}`)?.join()
}
