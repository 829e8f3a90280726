// What all automata together may keep of what they have worked out. A sender chooses the texts and a contract may have
// thousands of patterns, so one budget holds for the process. When it is spent, every cache starts anew.

const BUDGET_BYTES = 24_000_000

export interface Cache {
  forget(): void
}

const caches = new Set<Cache>()
let spent = 0

/** To be called before the cache grows, since it may be emptied first. */
export function reserve(cache: Cache, bytes: number): void {
  if (spent + bytes > BUDGET_BYTES) {
    for (const one of caches) one.forget()
    caches.clear()
    spent = 0
  }
  caches.add(cache)
  spent += bytes
}
