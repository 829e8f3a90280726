import { batch, computed, effect, signal, untracked } from '@preact/signals'
import { messageOf } from '../../../base/index.js'
import type { ContractView, TypeView } from '../../protocol.js'
import { ask, type Target } from '../api.js'
import { linkTo, redirect, route } from './route.js'
import { openStorage, store, stored } from './storage.js'

/** The contract, for the port that it was asked for. */
export const loaded = signal<{ port?: string; contract: ContractView } | undefined>(undefined)
/** Why the last attempt to load the contract has failed. */
export const loadFailure = signal<string | undefined>(undefined)
/** Rises whenever the contract may have changed, as it does under `castile serve --watch`. */
export const revision = signal(0)

const port = computed(() => route.value.port)
const types = new Map<string, Promise<TypeView | null>>()

/** Asks for the contract and its types again. */
export function refresh(): void {
  types.clear()
  revision.value++
}

/** What lies at a path in an operation's types. */
export function typeAt(target: Target, path: readonly string[]): Promise<TypeView | null> {
  const key = JSON.stringify([target.port, target.id, path])
  const asked = types.get(key) ?? ask<TypeView | null>('type', target, { query: path.map((step) => ['step', step]) })
  types.set(key, asked)
  asked.catch(() => types.delete(key))
  return asked
}

function load(): () => void {
  const [wanted] = [port.value, revision.value]
  const cancel = new AbortController()
  ask<ContractView>('contract', { port: wanted }, { signal: cancel.signal }).then(
    (contract) =>
      batch(() => {
        openStorage(contract.storageKey)
        loaded.value = { port: wanted, contract }
        loadFailure.value = undefined
      }),
    (error) => {
      if (!cancel.signal.aborted) loadFailure.value = messageOf(error)
    },
  )
  return () => cancel.abort()
}

/** Without a fragment, the page opens where it was left, or else at the first operation. */
function followRoute(): void {
  const [here, now] = [route.value, loaded.value]
  if (!now || here.isJournal || now.port !== here.port) return
  const { operations, ports } = now.contract
  const has = (id?: string) => operations.some((one) => one.id === id)
  if (has(here.id)) {
    store('place', () => ({ id: here.id, port: here.port }))
    return
  }
  // A link may name an overloaded operation without its parameters, and older links add its position.
  const [name, position] = here.id?.split('/') ?? []
  const overloads = operations.filter((one) => one.name === name)
  const meant = overloads.find((one) => one === operations[Number(position)]) ?? overloads[0]
  const isKnown = (last: Target) => (last.port ? ports.some(({ id }) => id === last.port) : has(last.id))
  const start = (!here.port && stored('place', isKnown)) || (operations[0] && { id: operations[0].id, port: here.port })
  const next = here.id ? meant && { id: meant.id, port: here.port } : start
  if (next) untracked(() => redirect(linkTo(next)))
}

/** Loads the contract, and keeps it in step with the address and with the server. */
export function startWorkbench(): void {
  effect(load)
  effect(followRoute)
  addEventListener('focus', refresh)
}
