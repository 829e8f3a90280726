// One operation: its address, its request, its outcome and its types. Each operation and port gets a new instance,
// so nothing that is shown or sent here can belong to another.
import { useLayoutEffect, useMemo, useState } from 'preact/hooks'
import type { ContractView, OperationView } from '../../protocol.js'
import { pageAddress, settings } from '../address.js'
import { ask } from '../api.js'
import { calls, isSameTarget, picked, startCall, unsent } from '../state/calls.js'
import { isSameDraft, useCheck } from '../state/checking.js'
import { connectionForm, connectionProblem, connectionTo, editConnection, typedEndpoint } from '../state/connection.js'
import { refresh, revision } from '../state/contract.js'
import { draftOf } from '../state/drafts.js'
import { files } from '../state/files.js'
import { ownProblem, type PlacedProblem, placed } from '../state/problems.js'
import { linkTo } from '../state/route.js'
import { CopyDialog } from './copy.js'
import { OutcomePane } from './outcome.js'
import { Notice, Prose, useLoaded } from './parts.js'
import type { OperationProps, PageProps } from './props.js'
import { RequestPane } from './request.js'
import { areTypesLarge, TypesPane } from './types.js'

const LONGEST_FIRST_EXAMPLE = 40

const endpointOf = ({ port, endpoint = '' }: ContractView): string =>
  settings.host === 'ui' ? (typedEndpoint(port.id) ?? endpoint) : pageAddress

/** Another port makes the view anew, and the focus must not get lost on the way. */
let isChoosingPort = false

function Address({ contract, target, isWrong }: PageProps & { isWrong: boolean }) {
  const { ports, port } = contract
  const setEndpoint = (text?: string): void => {
    const others = Object.entries(connectionForm().value.endpoints).filter(([id]) => id !== port.id)
    const isOwn = text === undefined || text === contract.endpoint
    editConnection({ endpoints: Object.fromEntries(isOwn ? others : [...others, [port.id, text]]) })
  }
  const choose = (id: string): void => {
    isChoosingPort = true
    location.assign(linkTo({ id: target.id, port: id === ports[0].id ? undefined : id }))
  }
  useLayoutEffect(() => {
    if (isChoosingPort) document.getElementById('port')?.focus()
    isChoosingPort = false
  }, [])
  return (
    <>
      {ports.length > 1 && (
        <select id="port" aria-label="Port" value={port.id} onChange={(event) => choose(event.currentTarget.value)}>
          {ports.map(({ id, soapVersion }) => (
            <option key={id} value={id}>
              {id} · SOAP {soapVersion}
            </option>
          ))}
        </select>
      )}
      <input
        id="endpoint"
        aria-label="Endpoint"
        aria-invalid={isWrong}
        placeholder="The contract gives no address. Type the endpoint's URL"
        spellcheck={false}
        readOnly={settings.host !== 'ui'}
        value={endpointOf(contract)}
        onInput={(event) => setEndpoint(event.currentTarget.value)}
      />
      {typedEndpoint(port.id) !== undefined && (
        <button type="button" class="quiet" title={contract.endpoint} onClick={() => setEndpoint()}>
          Reset
        </button>
      )}
    </>
  )
}

function Operation(props: OperationProps) {
  const { contract, target, operation } = props
  const { least, full } = operation.examples
  const example = full.split('\n').length > LONGEST_FIRST_EXAMPLE ? least : full
  const draft = draftOf(target.id, example)
  const [reveal, setReveal] = useState(0)
  const [isCopying, setCopying] = useState(false)
  const checked = useCheck(target, operation, draft)

  const refusal = unsent.value && isSameTarget(unsent.value.target, target) ? unsent.value : undefined
  const refused: PlacedProblem | undefined = useMemo(() => refusal && placed(refusal.problem, refusal.draft), [refusal])
  const problem = refusal && isSameDraft(refusal.draft, draft) ? refused : checked.problem
  useLayoutEffect(() => {
    if (!refusal) return
    setReveal(reveal + 1)
    if (refusal.problem.part === 'endpoint') document.getElementById('endpoint')?.focus()
    if (refusal.problem.part === 'contract') refresh()
  }, [refusal])
  // A refusal has done its job once its cause may have been mended, or the user has seen it and left.
  useLayoutEffect(
    () => () => {
      if (isSameTarget(unsent.peek()?.target ?? {}, target)) unsent.value = undefined
    },
    [connectionForm().value, files.value],
  )

  const own = calls().value.filter((call) => isSameTarget(call.target, target))
  const running = own.find(({ state }) => state === 'running')
  const send = (): void => {
    const typed = draftOf(target.id, example)
    const found = ownProblem(typed, operation) ?? connectionProblem(contract.port.id)
    if (!found) areTypesLarge.value = false
    unsent.value = found && { target, draft: typed, problem: found }
    if (!found)
      void startCall({ target, draft: typed, connection: connectionTo(contract.port.id) }, endpointOf(contract))
  }
  useLayoutEffect(() => {
    const onKeyDown = (event: KeyboardEvent): void => {
      if (event.key !== 'Enter' || !(event.ctrlKey || event.metaKey) || isCopying) return
      event.preventDefault()
      if (!event.repeat) send()
    }
    addEventListener('keydown', onKeyDown)
    return () => removeEventListener('keydown', onKeyDown)
  })

  return (
    <>
      <div class="address">
        <Address contract={contract} target={target} isWrong={problem?.part === 'endpoint'} />
        <button
          type="button"
          class="primary"
          title="Ctrl+Enter"
          aria-keyshortcuts="Control+Enter"
          aria-disabled={running !== undefined}
          // A quick call is over before the second half of a double click, or before a held key repeats.
          onClick={({ detail }) => detail < 2 && send()}
          onKeyDown={(event) => event.repeat && event.key === 'Enter' && event.preventDefault()}
        >
          Send
        </button>
        <button type="button" onClick={() => setCopying(true)}>
          Copy as…
        </button>
      </div>
      {(problem?.part === 'endpoint' || problem?.part === 'contract') && <Notice>{problem.message}</Notice>}
      <div class={areTypesLarge.value ? 'panes large-types' : 'panes'}>
        <RequestPane {...props} example={example} problem={problem} binaries={checked.binaries} reveal={reveal} />
        <OutcomePane call={own.find(({ key }) => key === picked.value) ?? own[0]} operation={operation} draft={draft} />
        <TypesPane operation={operation} target={target} />
      </div>
      {isCopying && (
        <CopyDialog {...props} draft={draft} endpoint={endpointOf(contract)} onClose={() => setCopying(false)} />
      )}
    </>
  )
}

/** Loads an operation and shows it. */
export function OperationPage({ contract, target }: PageProps) {
  const { value: operation, failure } = useLoaded(() => ask<OperationView>('signature', target), revision.value)
  const facts = operation && [`SOAP ${contract.port.soapVersion}`, operation.style, operation.isOneWay && 'one-way']
  return (
    <article class="operation">
      <div class="title">
        <h2>{target.id}</h2>
        <span class="faint">{facts?.filter(Boolean).join(' · ')}</span>
        {operation?.action && (
          <code class="faint action" title="SOAP action">
            {operation.action}
          </code>
        )}
      </div>
      <Prose text={operation?.documentation} />
      {!operation && failure && <Notice>{failure}</Notice>}
      {operation?.problem && <Notice>The contract has an error here: {operation.problem}</Notice>}
      {operation && !operation.problem && <Operation contract={contract} target={target} operation={operation} />}
    </article>
  )
}
