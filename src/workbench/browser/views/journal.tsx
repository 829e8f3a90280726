// The calls that a mock has received, from whatever program.
import { useEffect, useState } from 'preact/hooks'
import { messageOf } from '../../../base/index.js'
import type { ContractView, JournalEntry } from '../../protocol.js'
import { rootAddress } from '../address.js'
import { fetchOk } from '../api.js'
import { edit } from '../state/drafts.js'
import { linkTo } from '../state/route.js'
import { XmlView } from './message.js'
import { Fold, Notice, Paged, timeText } from './parts.js'
import { ValueTree } from './value.js'
import { durationText } from './verdict.js'

const ADDRESS = `${rootAddress}/__castile/calls`
const POLL_INTERVAL = 1000

const isRunning = ({ milliseconds, reset }: JournalEntry): boolean => milliseconds === undefined && !reset

/** Asks only from the newest entry that is known to be complete. If that one is gone, so are those before it. */
async function updated(known: JournalEntry[]): Promise<JournalEntry[]> {
  const list = async (after: number): Promise<JournalEntry[]> => (await fetchOk(`${ADDRESS}?after=${after}`)).json()
  const firstRunning = known.findIndex(isRunning)
  const settled = firstRunning < 0 ? known : known.slice(0, firstRunning)
  const anchor = settled.at(-1)
  if (!anchor) return list(0)
  const [first, ...later] = await list(anchor.id - 1)
  if (first?.id !== anchor.id || first.time !== anchor.time) return list(0)
  return later.length === 0 && settled === known ? known : [...settled, ...later].slice(-1000)
}

function useJournal(): { entries?: JournalEntry[]; failure?: string; clear: () => void } {
  const [state, setState] = useState<{ entries?: JournalEntry[]; failure?: string }>({})
  const [clearings, setClearings] = useState(0)
  const fail = (error: unknown) => setState((last) => ({ ...last, failure: messageOf(error) }))
  useEffect(() => {
    let isWanted = true
    const poll = async (known: JournalEntry[]): Promise<void> => {
      const entries = document.hidden ? known : await updated(known).catch(fail)
      if (entries && isWanted) setState((last) => (last.entries === entries && !last.failure ? last : { entries }))
      setTimeout(() => isWanted && poll(entries ?? known), POLL_INTERVAL)
    }
    void poll([])
    return () => {
      isWanted = false
    }
  }, [clearings])
  return { ...state, clear: () => fetchOk(ADDRESS, { method: 'DELETE' }).then(() => setClearings(clearings + 1), fail) }
}

function Summary({ entry }: { entry: JournalEntry }) {
  const { time, operation, port, status, milliseconds, answeredBy, rule, reset, fault, refused } = entry
  const isBad = reset || fault !== undefined || refused !== undefined || Number(status) >= 400
  const word = reset ? 'Reset' : isRunning(entry) ? 'Waiting' : refused ? 'Refused' : fault ? 'Fault' : `HTTP ${status}`
  const facts = [
    port,
    answeredBy && `by ${answeredBy}${rule === undefined ? '' : ` ${rule + 1}`}`,
    milliseconds !== undefined && durationText(milliseconds),
  ]
  return (
    <>
      <span class="faint">{timeText(time)}</span> <strong>{operation || '(no operation)'}</strong>{' '}
      <span class={`pill ${isBad ? 'fault' : isRunning(entry) ? 'running' : 'result'}`}>{word}</span>{' '}
      <span class="faint">{facts.filter(Boolean).join(' · ')}</span>
    </>
  )
}

function Details({ entry, contract }: { entry: JournalEntry; contract: ContractView }) {
  const { operation: id, args, soapHeaders, request, truncated, fault, refused } = entry
  const isKnown = !truncated && !refused && contract.operations.some((operation) => operation.id === id)
  return (
    <>
      {(refused ?? fault) && <Notice kind="warning">{refused ?? fault}</Notice>}
      <ValueTree value={Object.keys(soapHeaders ?? {}).length > 0 ? { args, soapHeaders } : args} />
      {isKnown && (
        <a
          class="chip"
          href={linkTo({ id })}
          onClick={() => edit(id, { args: JSON.stringify(args, undefined, 2), usesXml: false })}
        >
          Edit these arguments
        </a>
      )}
      <XmlView label="The request's XML" name={id || 'request'} text={request} />
      {truncated && <p class="hint">These values were too large to be kept whole.</p>}
    </>
  )
}

/** A mock's calls, which the view asks for once a second. */
export function Journal({ contract }: { contract: ContractView }) {
  const { entries, failure, clear } = useJournal()
  const [query, setQuery] = useState('')
  const holds = ({ operation, request }: JournalEntry) =>
    `${operation} ${request}`.toLowerCase().includes(query.toLowerCase())
  const shown = (query ? entries?.filter(holds) : entries)?.toReversed() ?? []
  return (
    <article class="journal">
      <div class="title">
        <h2>Journal</h2>
        <span class="faint">The calls that this mock has received, newest first</span>
      </div>
      <div class="address">
        <input
          type="search"
          aria-label="Search the journal"
          placeholder="Search operations and requests"
          value={query}
          onInput={(event) => setQuery(event.currentTarget.value)}
        />
        <button type="button" onClick={clear}>
          Clear
        </button>
      </div>
      {failure && <Notice>{failure}</Notice>}
      <section class="card tree" aria-label="Journal">
        {entries && shown.length === 0 && (
          <p class="empty">{query ? 'No call holds this text.' : 'No calls yet. They appear here as they come.'}</p>
        )}
        <Paged items={shown}>
          {(entry) => (
            <Fold key={`${entry.id} ${entry.time}`} summary={<Summary entry={entry} />}>
              {() => <Details entry={entry} contract={contract} />}
            </Fold>
          )}
        </Paged>
      </section>
    </article>
  )
}
