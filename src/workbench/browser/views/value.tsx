// JSON data as a tree. Only what is open is drawn, a hundred items at a time, so a result may be of any size.
import { useMemo } from 'preact/hooks'
import type { ValuePath } from '../../protocol.js'
import { bytesOfBase64, download, extensionOf, sizeOfBase64, sizeText } from '../text/bytes.js'
import { CopyButton, Fold, Paged } from './parts.js'

const LONGEST_TEXT = 1000
/** About how many rows are open at first. */
const OPEN_ROWS = 120

/** Saves a binary value. Its first bytes decide the name's ending. */
export const DownloadButton = ({ name, base64 }: { name: string; base64: string }) => (
  <button type="button" class="chip" onClick={() => download(`${name}.${extensionOf(base64)}`, bytesOfBase64(base64))}>
    Download {sizeText(sizeOfBase64(base64))}
  </button>
)

interface NodeProps {
  value: unknown
  path: ValuePath
  binaries: ReadonlySet<string>
  /** The rows that it may open by itself. */
  room: number
}

function Leaf({ value, path, binaries }: NodeProps) {
  if (typeof value !== 'string') return <span class="number">{JSON.stringify(value)}</span>
  if (binaries.has(JSON.stringify(path)))
    return (
      <DownloadButton name={String(path.findLast((step) => typeof step === 'string') ?? 'result')} base64={value} />
    )
  if (value.length <= LONGEST_TEXT) return <span class="string">"{value}"</span>
  return (
    <>
      <span class="string">"{value.slice(0, LONGEST_TEXT)}</span>
      <span class="faint">… {value.length.toLocaleString('en')} characters</span> <CopyButton text={() => value} />
    </>
  )
}

const hasEntries = (value: unknown): value is object =>
  typeof value === 'object' && value !== null && (Array.isArray(value) ? value : Object.keys(value)).length > 0

/** The first values of an object, so that rows can be told apart while they are closed. */
function preview(value: object): string {
  if (Array.isArray(value)) return `${value.length.toLocaleString('en')} ${value.length === 1 ? 'item' : 'items'}`
  const shown = Object.entries(value).slice(0, 4)
  const textOf = (one: unknown) =>
    hasEntries(one) ? '…' : JSON.stringify(typeof one === 'string' ? one.slice(0, 30) : one)
  return shown.map(([key, one]) => `${key}: ${textOf(one)}`).join(', ')
}

function Entries({ value, path, binaries, room }: NodeProps & { value: object }) {
  const entries = useMemo<[string | number, unknown][]>(
    () => (Array.isArray(value) ? [...value.entries()] : Object.entries(value)),
    [value],
  )
  const branches = useMemo(() => entries.filter(([, one]) => hasEntries(one)).length, [entries])
  const share = (room - entries.length) / branches
  return (
    <Paged items={entries}>
      {([step, one]) => {
        const inner = { path: [...path, step], binaries, room: share }
        const name = <span class={typeof step === 'number' ? 'faint' : 'key'}>{step}</span>
        return hasEntries(one) ? (
          <Fold
            key={step}
            isOpen={share >= 4}
            summary={
              <>
                {name} <span class={Array.isArray(one) ? 'faint' : 'faint preview'}>{preview(one)}</span>
              </>
            }
          >
            {() => <Entries value={one} {...inner} />}
          </Fold>
        ) : (
          <div key={step} class="leaf">
            {name} <Leaf value={one} {...inner} />
          </div>
        )
      }}
    </Paged>
  )
}

/** The strings at `binaries` are shown as downloads. */
export function ValueTree({ value, binaries = [] }: { value: unknown; binaries?: ValuePath[] }) {
  const places = useMemo(() => new Set(binaries.map((path) => JSON.stringify(path))), [binaries])
  const root = { path: [], binaries: places, room: OPEN_ROWS }
  return (
    <div class="tree value">
      {Array.isArray(value) && value.length > 0 && <p class="leaf faint">{preview(value)}</p>}
      {hasEntries(value) ? (
        <Entries value={value} {...root} />
      ) : (
        <div class="leaf">
          <Leaf value={value} {...root} />
        </div>
      )}
    </div>
  )
}
