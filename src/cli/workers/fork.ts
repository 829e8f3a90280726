// The children of `serve --workers` and `serve --watch`. They form a cluster, so the ports belong to their parent.
import cluster, { type Worker } from 'node:cluster'
import { fileURLToPath } from 'node:url'
import { ownCodeFolder } from '../../base/index.js'
import { reportError } from '../output.js'
import type { Role, ServeFlags } from '../start-server.js'

export function setUpWorkers(flags: ServeFlags, role: Role): void {
  cluster.setupPrimary({
    exec: fileURLToPath(new URL('cli/worker.js', ownCodeFolder())),
    args: [JSON.stringify(flags), role],
  })
}

/** `onServing` gets what the worker would print at its start. */
export function forkWorker(onServing: (banner: string) => void): Worker {
  const worker = cluster.fork()
  worker.on('error', (error) => worker.isConnected() && reportError(error))
  return worker.on('message', (message: { banner?: string } | null) => message?.banner && onServing(message.banner))
}

/** The worker stops listening, and ends when its running calls have. Sending to one that has ended is no error. */
export const retire = (worker?: Worker): void => void worker?.send('stop', () => {})
