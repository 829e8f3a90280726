// Small pieces that several views share.
import type { ComponentChildren } from 'preact'
import { useEffect, useId, useState } from 'preact/hooks'
import { messageOf } from '../../../base/index.js'

const PAGE_SIZE = 100
const LONG_PROSE = 280

/** One tab, with a count or a mark beside its label. */
export interface Tab<Id extends string> {
  id: Id
  label: string
  badge?: string | number | false
  isBad?: boolean
}

interface TabsProps<Id extends string> {
  label: string
  tabs: (Tab<Id> | false | undefined)[]
  current: Id
  onPick: (id: Id) => void
  /** Stand at the end of the row of tabs. */
  tools?: ComponentChildren
  children: ComponentChildren
}

/** A row of tabs, which the arrow keys move along, and the panel of the current one. */
export function Tabs<Id extends string>({ label, current, onPick, tools, children, ...props }: TabsProps<Id>) {
  const tabs = props.tabs.filter((tab) => typeof tab === 'object')
  const own = useId()
  const onKeyDown = (event: KeyboardEvent): void => {
    const at = tabs.findIndex(({ id }) => id === current)
    const wanted = { ArrowLeft: at - 1, ArrowRight: (at + 1) % tabs.length, Home: 0, End: -1 }[event.key]
    const next = wanted === undefined ? undefined : tabs.at(wanted)
    if (!next) return
    event.preventDefault()
    onPick(next.id)
    document.getElementById(own + next.id)?.focus()
  }
  return (
    <>
      <div class="tab-row">
        <div role="tablist" aria-label={label} onKeyDown={onKeyDown}>
          {tabs.map(({ id, label, badge, isBad }) => (
            <button
              key={id}
              id={own + id}
              type="button"
              role="tab"
              aria-selected={id === current}
              tabIndex={id === current ? 0 : -1}
              onClick={() => onPick(id)}
            >
              {label} {badge ? <span class={isBad ? 'badge bad' : 'badge'}>{badge}</span> : null}
            </button>
          ))}
        </div>
        {tools && <div class="tools">{tools}</div>}
      </div>
      <div class="tab-panel" role="tabpanel" aria-labelledby={own + current}>
        {children}
      </div>
    </>
  )
}

interface FoldProps {
  summary: ComponentChildren
  isOpen?: boolean
  children: () => ComponentChildren
}

/** A branch of a tree. Its content is made only when it is opened. */
export function Fold({ summary, isOpen: startsOpen = false, children }: FoldProps) {
  const [isOpen, setOpen] = useState(startsOpen)
  return (
    <details open={isOpen} onToggle={(event) => setOpen(event.currentTarget.open)}>
      <summary>{summary}</summary>
      {isOpen && <div class="branch">{children()}</div>}
    </details>
  )
}

interface PagedProps<Item> {
  items: readonly Item[]
  size?: number
  children: (item: Item, index: number) => ComponentChildren
}

/** The first items of a list that may be very long, and a button for more. */
export function Paged<Item>({ items, size = PAGE_SIZE, children }: PagedProps<Item>) {
  const [count, setCount] = useState(size)
  return (
    <>
      {items.slice(0, count).map(children)}
      {count < items.length && (
        <button
          type="button"
          class="link more"
          onClick={() => setCount(count + Math.max(Math.min(count, 1000), PAGE_SIZE))}
        >
          Show more ({(items.length - count).toLocaleString('en')} left)
        </button>
      )}
    </>
  )
}

/** Documentation from a contract, as text. A long one starts cut. */
export function Prose({ text, length = LONG_PROSE }: { text?: string; length?: number }) {
  const [isWhole, setWhole] = useState(false)
  if (!text) return null
  // Schemas indent and wrap their documentation, so only a blank line counts as a break.
  const tidy = text.replace(/\s+/g, (space) => (space.split('\n').length > 2 ? '\n' : ' '))
  return (
    <p class="prose">
      {isWhole ? tidy : tidy.slice(0, length)}
      {tidy.length > length && (
        <button type="button" class="link" onClick={() => setWhole(!isWhole)}>
          {isWhole ? 'less' : '… more'}
        </button>
      )}
    </p>
  )
}

/** What `load` gives. It runs again when `key` changes, and the earlier value stays until then. */
export function useLoaded<Value>(load: () => Promise<Value>, key: unknown): { value?: Value; failure?: string } {
  const [state, setState] = useState<{ value?: Value; failure?: string }>({})
  useEffect(() => {
    let isWanted = true
    load().then(
      (value) => isWanted && setState({ value }),
      (error) => isWanted && setState(({ value }) => ({ value, failure: messageOf(error) })),
    )
    return () => {
      isWanted = false
    }
  }, [key])
  return state
}

/** An error, which screen readers announce, or a warning. */
export const Notice = ({ kind = 'bad', children }: { kind?: 'bad' | 'warning'; children: ComponentChildren }) => (
  <p class={`notice ${kind}`} role={kind === 'bad' ? 'alert' : undefined}>
    {children}
  </p>
)

/** A page over plain HTTP has no `navigator.clipboard`. */
async function copyText(text: string): Promise<void> {
  if (navigator.clipboard) return navigator.clipboard.writeText(text)
  const onCopy = (event: ClipboardEvent): void => {
    event.preventDefault()
    event.clipboardData?.setData('text/plain', text)
  }
  addEventListener('copy', onCopy)
  const isDone = document.execCommand('copy')
  removeEventListener('copy', onCopy)
  if (!isDone) throw new Error('The browser refuses to copy')
}

/** The text is made only when the button is pressed, since it may be large. */
export function CopyButton({ text, primary = false }: { text: () => string; primary?: boolean }) {
  const [label, setLabel] = useState('Copy')
  const onClick = async (): Promise<void> => {
    setLabel(
      await copyText(text()).then(
        () => 'Copied',
        () => 'Not allowed',
      ),
    )
    setTimeout(() => setLabel('Copy'), 1500)
  }
  return (
    <button type="button" class={primary ? 'primary' : 'quiet'} aria-live="polite" onClick={onClick}>
      {label}
    </button>
  )
}

/** Castile's tower. */
export const Logo = () => (
  <svg class="logo" viewBox="0 0 16 16" aria-hidden="true">
    <path d="M2 2h3v3h1.5V2h3v3H11V2h3v12h-4v-3a2 2 0 0 0-4 0v3H2z" />
  </svg>
)

/** A time, with its date unless that is today. */
export const timeText = (time: number | string): string => {
  const date = new Date(time)
  return date.toDateString() === new Date().toDateString() ? date.toLocaleTimeString() : date.toLocaleString()
}
