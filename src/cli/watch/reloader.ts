import cluster, { type Worker } from 'node:cluster'
import { print, reportError, warn } from '../output.js'
import { type ServeFlags, stopOnSignals } from '../start-server.js'
import { forkWorker, retire, setUpWorkers } from '../workers/fork.js'
import { ServerFiles } from './files.js'

/** An editor's save, or a checkout, is several changes in a row. */
const QUIET_MS = 100

/**
 * Each version runs in a process of its own, because a module is never unloaded. They form a cluster, so the ports
 * belong to this process and stay open from one version to the next.
 */
class Reloader {
  private readonly files: ServerFiles
  private readonly running = new Set<Worker>()
  private serving?: Worker
  private loading?: Worker
  private timer?: NodeJS.Timeout
  private lastReload: Promise<void> = Promise.resolve()
  private isStopping = false

  constructor(flags: ServeFlags) {
    // Each version accepts for itself. Handed out from here, a connection that meets the last one's end would hang.
    cluster.schedulingPolicy = cluster.SCHED_NONE
    setUpWorkers(flags, 'version')
    this.files = new ServerFiles(flags, () => {
      clearTimeout(this.timer)
      this.timer = setTimeout(() => this.reload(), QUIET_MS)
    })
  }

  reload(): void {
    this.lastReload = this.lastReload
      .then(() => this.files.refresh())
      .then(() => this.load())
      .catch(reportError)
  }

  async stop(): Promise<void> {
    this.isStopping = true
    this.abandonLoading()
    retire(this.serving)
    await Promise.all([...this.running].map((version) => new Promise((ended) => version.once('exit', ended))))
  }

  private load(): void {
    if (this.isStopping) return
    this.abandonLoading()
    const version = forkWorker((banner) => {
      if (version !== this.loading) return
      retire(this.serving)
      print(this.serving ? `Reloaded. ${banner}` : banner)
      this.serving = version
      this.loading = undefined
    })
    this.loading = version
    this.running.add(version)
    version.on('exit', () => this.ended(version))
  }

  /** A version that hangs while it loads must not hold up the edit that mends it. */
  private abandonLoading(): void {
    this.loading?.process.kill()
    this.loading = undefined
  }

  private ended(version: Worker): void {
    this.running.delete(version)
    if (this.isStopping || (version !== this.loading && version !== this.serving)) return
    if (version === this.serving) this.serving = undefined
    else this.loading = undefined
    warn(this.serving ? 'The last good version is still serving.' : 'Nothing is serving. Waiting for a change.')
  }
}

export function serveAndWatch(flags: ServeFlags): void {
  const reloader = new Reloader(flags)
  stopOnSignals(() => reloader.stop())
  reloader.reload()
}
