import { useEffect, useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks'
import type { ContractView } from '../../protocol.js'
import { settings } from '../address.js'
import { calls, clearCalls, picked } from '../state/calls.js'
import { JOURNAL_LINK, linkTo, route } from '../state/route.js'
import { forgetAll } from '../state/storage.js'
import { Paged, Tabs, timeText } from './parts.js'
import { durationText, Verdict } from './verdict.js'

type Operations = ContractView['operations']
const LISTED_AT_FIRST = 200

/** Those that hold every word. An exact name comes first, and a match in the documentation last. */
function search(operations: Operations, query: string): Operations {
  const words = query.toLowerCase().split(/\s+/).filter(Boolean)
  if (words.length === 0) return operations
  const holdsAll = (text: string) => words.every((word) => text.includes(word))
  const ranks: Operations[] = [[], [], [], []]
  for (const operation of operations) {
    const name = operation.name.toLowerCase()
    const tests = [name === words.join(''), name.startsWith(words[0]) && holdsAll(name), holdsAll(name)]
    ranks[[...tests, holdsAll(`${name} ${operation.summary?.toLowerCase() ?? ''}`)].indexOf(true)]?.push(operation)
  }
  return ranks.flat()
}

/** The arrow keys move along a list's links, so that Tab can pass over all of them at once. */
function moveFocus(event: KeyboardEvent & { currentTarget: HTMLElement }): void {
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key]
  if (!step) return
  event.preventDefault()
  const stops = [...event.currentTarget.querySelectorAll<HTMLElement>('input, .list a, .list button')]
  stops[stops.indexOf(event.target as HTMLElement) + step]?.focus()
}

function OperationList({ contract, port, onLeave }: { contract: ContractView; port?: string; onLeave: () => void }) {
  const [query, setQuery] = useState('')
  const list = useRef<HTMLDivElement>(null)
  const { operations } = contract
  const found = useMemo(() => search(operations, query), [operations, query])
  const current = route.value.id
  const at = found.findIndex(({ id }) => id === current)
  const marked = calls().value.filter(
    (call) => call.target.port === port && (call.isUnseen || call.state === 'running'),
  )
  useLayoutEffect(() => {
    if (query) list.current?.scrollTo(0, 0)
    else list.current?.querySelector('[aria-current]')?.scrollIntoView({ block: 'nearest' })
  }, [current, query])
  return (
    <>
      <input
        id="search"
        type="search"
        placeholder="Search  /"
        aria-label="Search operations"
        autocomplete="off"
        value={query}
        onInput={(event) => setQuery(event.currentTarget.value)}
        onKeyDown={({ key }) => key === 'Enter' && list.current?.querySelector('a')?.click()}
      />
      <p class="count" role="status">
        {query && `${found.length} of `}
        {operations.length} {operations.length === 1 ? 'operation' : 'operations'}
      </p>
      <div class="list" ref={list} tabIndex={-1}>
        <Paged key={query} items={found} size={query ? LISTED_AT_FIRST : found.length}>
          {({ id, summary }, index) => (
            <a
              key={id}
              href={linkTo({ id, port })}
              title={summary}
              aria-current={id === current ? 'page' : undefined}
              tabIndex={index === Math.max(at, 0) ? 0 : -1}
              class={marked.find(({ target }) => target.id === id)?.state}
              onClick={() => {
                picked.value = undefined
                onLeave()
              }}
            >
              {id}
            </a>
          )}
        </Paged>
      </div>
    </>
  )
}

function History({ onLeave }: { onLeave: () => void }) {
  const all = calls().value
  const forget = (): void => {
    if (!confirm("Forget this contract's edits, history and connection?")) return
    forgetAll()
    location.reload()
  }
  return (
    <>
      <div class="list history" tabIndex={-1}>
        {all.length === 0 && <p class="empty">Your calls will be listed here.</p>}
        {all.map(({ key, target, state, time, milliseconds }, index) => (
          <a
            key={key}
            href={linkTo(target)}
            aria-current={key === picked.value ? 'true' : undefined}
            tabIndex={index === 0 ? 0 : -1}
            onClick={() => {
              picked.value = key
              onLeave()
            }}
          >
            <span>{target.id}</span>
            <small>
              <Verdict state={state} /> {timeText(time)}{' '}
              {milliseconds !== undefined && `· ${durationText(milliseconds)}`}
            </small>
          </a>
        ))}
      </div>
      <div class="tools">
        <button type="button" class="quiet" onClick={clearCalls}>
          Clear history
        </button>
        <button type="button" class="quiet" onClick={forget}>
          Forget all
        </button>
      </div>
    </>
  )
}

interface SidebarProps {
  contract: ContractView
  port?: string
  /** On a narrow screen, the sidebar takes the place of the rest. */
  setShown: (isShown: boolean) => void
}

/** The operations with their search, and the history. */
export function Sidebar({ contract, port, setShown }: SidebarProps) {
  const [tab, setTab] = useState<'operations' | 'history'>('operations')
  const focusSoon = (selector: string) => setTimeout(() => document.querySelector<HTMLElement>(selector)?.focus())
  const onLeave = (): void => {
    setShown(false)
    focusSoon('main')
  }
  useEffect(() => {
    const onKeyDown = (event: KeyboardEvent): void => {
      const isTyping = (event.target as HTMLElement).closest('input, textarea, select, .cm-editor')
      if (!(event.key === 'k' && (event.ctrlKey || event.metaKey)) && (event.key !== '/' || isTyping)) return
      event.preventDefault()
      setTab('operations')
      setShown(true)
      setTimeout(() => document.querySelector<HTMLInputElement>('#search')?.select())
      focusSoon('#search')
    }
    addEventListener('keydown', onKeyDown)
    return () => removeEventListener('keydown', onKeyDown)
  }, [])
  const tabs = [
    { id: 'operations', label: 'Operations' },
    { id: 'history', label: 'History', badge: calls().value.length },
  ] as const
  return (
    <nav aria-label="Operations and history" onKeyDown={moveFocus}>
      <Tabs label="Lists" tabs={[...tabs]} current={tab} onPick={setTab}>
        {tab === 'history' ? (
          <History onLeave={onLeave} />
        ) : (
          <OperationList contract={contract} port={port} onLeave={onLeave} />
        )}
      </Tabs>
      {settings.hasJournal && (
        <a
          class="journal-link"
          href={JOURNAL_LINK}
          aria-current={route.value.isJournal ? 'page' : undefined}
          onClick={onLeave}
        >
          Journal of this mock
        </a>
      )}
    </nav>
  )
}
