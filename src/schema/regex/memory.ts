// What all automata together may keep of what they have worked out. A sender chooses the texts and a contract may have
// thousands of patterns, so one budget holds for the process. When it is spent, every cache starts anew.

import type { Budget } from '../../base/index.js'

const BUDGET_BYTES = 24_000_000

export interface Cache {
  forget(): void
}

const caches = new Set<Cache>()
let spent = 0

/** Filling the caches once takes about as long as reading so many elements. */
const UNITS_PER_REFILL = 700_000
let payer: { readonly budget: Budget; refills: number } | undefined

/** Runs work on a request or a document, which pays for each time after the first that its texts fill the caches. */
export function payingForPatterns<Result>(budget: Budget, work: () => Result): Result {
  const outer = payer
  payer = { budget, refills: 0 }
  try {
    return work()
  } finally {
    payer = outer
  }
}

/** To be called before the cache grows, since it may be emptied first. */
export function reserve(cache: Cache, bytes: number): void {
  if (spent + bytes > BUDGET_BYTES) {
    for (const one of caches) one.forget()
    caches.clear()
    spent = 0
    if (payer && payer.refills++ > 0) payer.budget.spendUnlessClient(UNITS_PER_REFILL)
  }
  caches.add(cache)
  spent += bytes
}
