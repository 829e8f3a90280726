import type { Worker } from 'node:cluster'
import { EXIT, print, reportError, warn } from '../output.js'
import { type ServeFlags, stopOnSignals } from '../start-server.js'
import { forkWorker, retire, setUpWorkers } from './fork.js'

/** Milliseconds before a worker is replaced. The wait doubles while workers die young, so that a crash is no busy loop. */
const [SHORTEST_WAIT, LONGEST_WAIT] = [100, 30_000]
const HEALTHY_AGE = 10_000

/** Keeps a number of processes serving the same ports. */
class Primary {
  /** Each worker, and whether it is serving. */
  private readonly workers = new Map<Worker, boolean>()
  private banner?: string
  private isStopping = false
  private readonly exit = stopOnSignals(() => this.stop())

  /** The first starts alone, so that a mistake in the sources is told once. */
  async start(count: number): Promise<void> {
    const first = await this.fork()
    const others = first ? await Promise.all(Array.from({ length: count - 1 }, () => this.fork())) : []
    if (this.isStopping) return
    if (!first || others.includes(undefined)) {
      process.exitCode = EXIT.finding
      return this.exit()
    }
    this.announce(first)
  }

  /** Gives the worker's banner once it serves, or `undefined` if it ends before that. */
  private fork(wait = SHORTEST_WAIT): Promise<string | undefined> {
    return new Promise((resolve) => {
      if (this.isStopping) return resolve(undefined)
      let servingSince = Infinity
      const worker = forkWorker((banner) => {
        servingSince = performance.now()
        this.workers.set(worker, true)
        resolve(banner)
      })
      this.workers.set(worker, false)
      worker.once('exit', (code, signal) => {
        const hasServed = this.workers.get(worker)
        this.workers.delete(worker)
        resolve(undefined)
        if (this.isStopping || !(hasServed || this.banner)) return
        warn(`Worker ${worker.process.pid} ended with ${signal ?? code}. Another takes its place.`)
        this.replace(performance.now() - servingSince > HEALTHY_AGE ? SHORTEST_WAIT : wait)
      })
    })
  }

  private replace(wait: number): void {
    const start = async (): Promise<void> => this.announce(await this.fork(Math.min(wait * 2, LONGEST_WAIT)))
    setTimeout(() => start().catch(reportError), wait)
  }

  /** With port 0, the address changes if all workers were gone at once. */
  private announce(banner: string | undefined): void {
    if (!banner || banner === this.banner) return
    this.banner = banner
    print(banner)
  }

  private async stop(): Promise<void> {
    this.isStopping = true
    const ends = [...this.workers].map(([worker, isServing]) => {
      if (isServing) retire(worker)
      else worker.process.kill()
      return new Promise((ended) => worker.once('exit', ended))
    })
    await Promise.all(ends)
  }
}

export function serveWithWorkers(flags: ServeFlags, count: number): Promise<void> {
  setUpWorkers(flags, 'worker')
  return new Primary().start(count)
}
