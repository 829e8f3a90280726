// What outlives a reload. Each value has its own key, so two tabs on different operations do not undo each other.
import { signal } from '@preact/signals'

const WRITE_DELAY = 300

/** The browser has refused to store something, as it does when its space is full. */
export const storageFails = signal(false)

let prefix = ''
let timer: ReturnType<typeof setTimeout> | undefined
const waiting = new Map<string, () => unknown>()

/** Sets the contract that all keys belong to. */
export function openStorage(storageKey: string): void {
  prefix = `castile:1:${location.pathname.replace(/\/$/, '')}:${storageKey}:`
}

/** `undefined` if nothing is stored, or what is stored does not fit. */
export function stored<Value>(key: string, fits: (value: Value) => boolean): Value | undefined {
  try {
    const value = JSON.parse(localStorage.getItem(prefix + key) ?? '')
    return fits(value) ? value : undefined
  } catch {
    return undefined
  }
}

function flush(): void {
  for (const [key, make] of waiting) {
    const value = make()
    try {
      if (value !== undefined) localStorage.setItem(prefix + key, JSON.stringify(value))
    } catch {
      storageFails.value = true
    }
  }
  waiting.clear()
}

/** Stores what `make` gives, once typing pauses or the page goes away. With `undefined`, the earlier value stays. */
export function store(key: string, make: () => unknown): void {
  waiting.set(key, make)
  clearTimeout(timer)
  timer = setTimeout(flush, WRITE_DELAY)
}

/** Removes all that is stored for this contract. */
export function forgetAll(): void {
  waiting.clear()
  for (const key of Object.keys(localStorage)) if (key.startsWith(prefix)) localStorage.removeItem(key)
}

addEventListener('pagehide', flush)
