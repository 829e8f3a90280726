import { withDefaults } from '../base/index.js'
import { type AppOptions, HEALTH_OPTIONS, WARM_UP_OPTIONS, type WarmUpOptions } from '../options/index.js'
import { type PlainResponse, textResponse, unavailable } from './messages.js'

/** Whether the app should be sent calls, and the routes that say so. */
export class Readiness {
  /** While the listeners close, the ready route answers 503, and calls are still served. */
  isDraining = false
  /** Warm-up that is running or has failed. */
  private pending?: Promise<void>
  private readonly meanwhile: WarmUpOptions['meanwhile']
  readonly routes = new Map<string, () => PlainResponse>()

  constructor({ health = {}, warmUp }: AppOptions) {
    this.meanwhile = withDefaults(WARM_UP_OPTIONS, warmUp).meanwhile
    if (health === false) return
    const { live, ready } = withDefaults(HEALTH_OPTIONS, health)
    if (live === ready) throw new TypeError('health.live and health.ready must be two paths')
    const answer = (status: number, text: string): PlainResponse =>
      textResponse(status, text, { 'cache-control': 'no-store' })
    this.routes.set(live, () => answer(200, 'live'))
    this.routes.set(ready, () => (this.pending || this.isDraining ? answer(503, 'not ready') : answer(200, 'ready')))
  }

  /** Not ready until `work` has succeeded. */
  waitFor(work: Promise<void>): Promise<void> {
    this.pending = work.then(() => {
      this.pending = undefined
    })
    return this.pending
  }

  get holdsCalls(): boolean {
    return this.pending !== undefined && this.meanwhile !== 'allow'
  }

  /** Resolves when a call may go on, or throws an `HttpError`. */
  async admit(): Promise<void> {
    if (this.meanwhile === 'queue') await this.pending?.catch(() => undefined)
    if (this.holdsCalls) throw unavailable('The server is not ready')
  }
}
