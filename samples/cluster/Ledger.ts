import { appendFile } from 'node:fs/promises'
import { setTimeout as sleep } from 'node:timers/promises'

/** Books entries in a file that all copies of the server share */
export class Ledger {
  /**
   * Book an entry; to do so twice would be a mistake
   * @remote
   * @returns The process that booked it
   */
  async book(id: string): Promise<number> {
    await appendFile(process.env.LEDGER ?? 'ledger.txt', `${id}\n`)
    // Long enough for a restart to find calls running.
    await sleep(20)
    return process.pid
  }
}
