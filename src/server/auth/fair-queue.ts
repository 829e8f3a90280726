// Shares the hashing of passwords among callers. Jobs wait in lanes: one for each network, and within that one for each
// user name. Lanes take turns, so a flood delays only its own lane. Every other turn goes to the latest arrival, so that
// a good password need not wait for a flood that came before it, even from its own network.

/** Jobs that have a key in common; at the last level, one job. */
class Lane {
  /** The number of jobs within. */
  size = 0
  /** In the order of their next turns. */
  private readonly lanes = new Map<unknown, Lane>()
  /** Those of `lanes` that have had no turn yet, the latest last. */
  private readonly unserved = new Set<Lane>()
  private turns = 0

  constructor(
    private readonly parent?: Lane,
    private readonly key?: unknown,
  ) {}

  /** Counts a new job, and gives its own lane. */
  add([key, ...others]: readonly unknown[]): Lane {
    this.size++
    if (key === undefined) return this
    const lane = this.lanes.get(key) ?? new Lane(this, key)
    if (lane.size === 0) this.unserved.add(lane)
    this.lanes.set(key, lane)
    return lane.add(others)
  }

  /** Of a job's own lane: takes the job out. */
  remove(): void {
    if (--this.size === 0) {
      this.parent?.lanes.delete(this.key)
      this.parent?.unserved.delete(this)
    }
    this.parent?.remove()
  }

  /** The job whose turn it is. */
  next(): Lane {
    const [first] = this.lanes.values()
    if (!first) return this
    const lane = (this.turns++ % 2 === 0 ? [...this.unserved].at(-1) : undefined) ?? first
    this.unserved.delete(lane)
    this.lanes.delete(lane.key)
    this.lanes.set(lane.key, lane)
    return lane.next()
  }

  /** The oldest job of those who have the most. */
  greediest(): Lane {
    let most: Lane | undefined
    for (const lane of this.lanes.values()) if (!most || lane.size > most.size) most = lane
    return most?.greediest() ?? this
  }
}

/** A job has been taken out of a full queue, or withdrawn. */
export class Dropped extends Error {}

export interface Ticket<Result> {
  readonly outcome: Promise<Result>
  /** Drops the job, unless it has started. */
  withdraw(): void
}

interface Job {
  start(): Promise<void>
  drop(): void
}

/** Runs one job at a time. */
export class FairQueue {
  private readonly root = new Lane()
  private readonly jobs = new Map<Lane, Job>()
  private isRunning = false

  constructor(private readonly capacity = 1000) {}

  /** `keys` name the job's lanes, the outermost first. */
  enqueue<Result>(keys: readonly string[], work: () => Promise<Result>): Ticket<Result> {
    const lane = this.root.add([...keys, Symbol()])
    const outcome = new Promise<Result>((resolve, reject) =>
      this.jobs.set(lane, { start: () => work().then(resolve, reject), drop: () => reject(new Dropped()) }),
    )
    if (this.jobs.size > this.capacity) this.take(this.root.greediest())?.drop()
    // Later, so that a job for a caller who has left already can be withdrawn first.
    queueMicrotask(() => this.run())
    return { outcome, withdraw: () => this.take(lane)?.drop() }
  }

  private take(lane: Lane): Job | undefined {
    const job = this.jobs.get(lane)
    if (this.jobs.delete(lane)) lane.remove()
    return job
  }

  private async run(): Promise<void> {
    if (this.isRunning) return
    this.isRunning = true
    while (this.jobs.size > 0) await this.take(this.root.next())?.start()
    this.isRunning = false
  }
}
