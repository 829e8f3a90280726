// The calls that were made. They belong to the page and not to a view, so one goes on while another operation is open.
import { signal } from '@preact/signals'
import { lazy, messageOf, shownUrl } from '../../../base/index.js'
import type { Draft, Outcome, Problem } from '../../protocol.js'
import type { Target } from '../api.js'
import { jsonWithoutSecrets, xmlWithoutSecrets } from '../text/secrets.js'
import { withFiles } from './files.js'
import { failed, type Sending, sendDraft } from './sending.js'
import { store, stored } from './storage.js'

const MOST_CALLS = 50
const LONGEST_STORED_DRAFT = 20_000

/** What is stored of a call. A reply is not, since no name says which of its values are secrets. */
interface PastCall {
  key: string
  target: Target
  endpoint: string
  time: number
  /** `running` in a stored call means that the page went away before its end. */
  state: Outcome['kind'] | 'running' | 'cancelled' | 'unknown'
  status?: number
  milliseconds?: number
  /** Absent from a stored call if it was too large. */
  draft?: Draft
}

/** A call with what only this page knows of it. */
export interface Call extends PastCall {
  outcome?: Outcome
  cancel?: () => void
  /** It has ended, and its outcome has not been shown yet. */
  isUnseen?: boolean
}

const fits = (all: PastCall[]): boolean =>
  all.every(
    ({ key, target, time, draft }) => key && target.id && time > 0 && (!draft || typeof draft.args === 'string'),
  )

const storedCalls = (): PastCall[] => stored('calls', fits) ?? []

/** Newest first. */
export const calls = lazy(() =>
  signal<readonly Call[]>(
    storedCalls().map((call) => (call.state === 'running' ? { ...call, state: 'unknown' } : call)),
  ),
)

/** A call that was picked from the history, in place of its operation's newest. */
export const picked = signal<string | undefined>(undefined)
/** Why a request was not sent, by its operation. It is kept here, as the user may have gone elsewhere meanwhile. */
export const unsent = signal<{ target: Target; draft: Draft; problem: Problem } | undefined>(undefined)

/** Whether both name one operation of one port. */
export const isSameTarget = (one: Target, other: Target): boolean => one.id === other.id && one.port === other.port

function storableDraft({ args, soapHeaders, xml }: Draft): Draft | undefined {
  if (args.length + soapHeaders.length + (xml?.length ?? 0) > LONGEST_STORED_DRAFT) return undefined
  return {
    args: jsonWithoutSecrets(args) ?? '',
    soapHeaders: jsonWithoutSecrets(soapHeaders) ?? '',
    xml: xml && (xmlWithoutSecrets(xml) ?? ''),
  }
}

const dropped = new Set<string>()

/** Another tab may have stored calls of its own meanwhile. */
function storeCalls(): void {
  store('calls', () => {
    const own = calls()
      .peek()
      .map(({ outcome, cancel, isUnseen, draft, ...call }) => ({ ...call, draft: draft && storableDraft(draft) }))
    const others = storedCalls().filter(({ key }) => !dropped.has(key) && !own.some((call) => call.key === key))
    return [...own, ...others].sort((one, other) => other.time - one.time).slice(0, MOST_CALLS)
  })
}

/** Changes a call, and stores the history. */
export function updateCall(key: string, changes: Partial<Call>): void {
  calls().value = calls()
    .peek()
    .map((call) => (call.key === key ? { ...call, ...changes } : call))
  storeCalls()
}

function drop(isDropped: (call: Call) => boolean): void {
  const all = calls().peek()
  for (const { key } of all.filter(isDropped)) dropped.add(key)
  calls().value = all.filter((call) => !isDropped(call))
  storeCalls()
}

/** Empties the history, apart from the calls that are running. */
export const clearCalls = (): void => drop(({ state }) => state !== 'running')

/** Sends a draft, unless a call of this operation is running already. */
export async function startCall(sending: Omit<Sending, 'signal'>, endpoint: string): Promise<void> {
  const { target, draft } = sending
  const earlier = calls().peek()
  if (earlier.some((call) => call.state === 'running' && isSameTarget(call.target, target))) return
  const controller = new AbortController()
  const [time, start] = [Date.now(), performance.now()]
  const key = `${time}-${Math.random().toString(36).slice(2)}`
  const cancel = (): void => controller.abort()
  const kept = earlier.filter(({ state }, index) => index < MOST_CALLS - 1 || state === 'running')
  calls().value = [{ key, target, endpoint: shownUrl(endpoint), time, state: 'running', draft, cancel }, ...kept]
  picked.value = undefined
  storeCalls()
  const answer = await sendDraft({ ...sending, draft: withFiles(draft), signal: controller.signal }).catch((error) =>
    failed(messageOf(error)),
  )
  const milliseconds = (!('problem' in answer) && answer.milliseconds) || performance.now() - start
  const hasReply = !('problem' in answer) && answer.reply !== undefined
  if (controller.signal.aborted && !hasReply) updateCall(key, { state: 'cancelled', milliseconds })
  else if ('problem' in answer) {
    drop((call) => call.key === key)
    unsent.value = { target, draft, problem: answer.problem }
  } else updateCall(key, { state: answer.kind, status: answer.status, milliseconds, outcome: answer, isUnseen: true })
}
