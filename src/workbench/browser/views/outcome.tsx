import { useEffect, useRef, useState } from 'preact/hooks'
import type { Draft, OperationView, Outcome } from '../../protocol.js'
import { Editor } from '../editor/editor.js'
import { type Call, updateCall } from '../state/calls.js'
import { isSameDraft } from '../state/checking.js'
import { restore } from '../state/drafts.js'
import { download, sizeText } from '../text/bytes.js'
import { Message } from './message.js'
import { CopyButton, Notice, type Tab, Tabs, timeText } from './parts.js'
import { ValueTree } from './value.js'
import { durationText, Verdict } from './verdict.js'

type OutcomeTab = 'value' | 'soapHeaders' | 'reply' | 'request' | 'warnings'

function Elapsed({ since }: { since: number }) {
  const [now, setNow] = useState(Date.now)
  useEffect(() => {
    const timer = setInterval(() => setNow(Date.now()), 100)
    return () => clearInterval(timer)
  }, [])
  return <span aria-hidden="true">{((now - since) / 1000).toFixed(1)} s</span>
}

function Value({ outcome, name }: { outcome: Outcome; name: string }) {
  const { kind, message, value, binaries } = outcome
  const json = (): string => JSON.stringify(value, undefined, 2)
  return (
    <>
      {message !== undefined && <Notice>{message}</Notice>}
      {value === undefined ? (
        kind === 'result' && <p class="empty">The call has succeeded, and gives no value.</p>
      ) : (
        <>
          <ValueTree value={value} binaries={binaries} />
          <div class="chips">
            <CopyButton text={json} />
            <button type="button" class="quiet" onClick={() => download(`${name}.json`, json())}>
              Save
            </button>
          </div>
        </>
      )}
    </>
  )
}

interface DetailsProps {
  outcome: Outcome
  name: string
  tab: OutcomeTab
  onPick: (tab: OutcomeTab) => void
}

function Details({ outcome, name, tab: wanted, onPick }: DetailsProps) {
  const { kind, soapHeaders, request, reply, warnings } = outcome
  const tabs: (Tab<OutcomeTab> | false | undefined)[] = [
    { id: 'value', label: { result: 'Result', fault: 'Fault', error: 'Error' }[kind] },
    soapHeaders && { id: 'soapHeaders', label: 'Headers' },
    reply && { id: 'reply', label: 'Reply' },
    request && { id: 'request', label: 'Request' },
    warnings.length > 0 && { id: 'warnings', label: 'Warnings', badge: warnings.length, isBad: true },
  ]
  const tab = tabs.some((one) => one && one.id === wanted) ? wanted : 'value'
  return (
    <Tabs<OutcomeTab> label="Outcome" tabs={tabs} current={tab} onPick={onPick}>
      {tab === 'value' && <Value outcome={outcome} name={name} />}
      {tab === 'soapHeaders' && soapHeaders && <ValueTree {...soapHeaders} />}
      {tab === 'reply' && reply && <Message message={reply} label="The reply's XML" name={`${name}-reply`} />}
      {tab === 'request' && request && <Message message={request} label="The request's XML" name={`${name}-request`} />}
      {tab === 'warnings' &&
        warnings.map(({ code, message, path }, index) => (
          <Notice key={index} kind="warning">
            <span class="tag">{code}</span> {path && !message.startsWith(path) && <code>{path}: </code>}
            {message}
          </Notice>
        ))}
    </Tabs>
  )
}

function WithoutOutcome({ call: { state, draft, endpoint } }: { call: Call }) {
  if (state === 'running') return <progress aria-label="Waiting for the reply" />
  if (state === 'cancelled') return <p class="empty">The service may have run the call all the same.</p>
  return (
    <>
      <p class="hint">
        Sent to {endpoint}. Replies are not stored, since they may hold secrets.
        {!draft && ' The request was too large to store.'}
      </p>
      {draft && (
        <Editor label="The earlier request" language={draft.xml ? 'xml' : 'json'} value={draft.xml ?? draft.args} />
      )}
    </>
  )
}

/** What came of a call, or how long it has been waiting. `draft` is what the editors hold now. */
export function OutcomePane({ call, operation, draft }: { call?: Call; operation: OperationView; draft: Draft }) {
  const [tab, setTab] = useState<OutcomeTab>('value')
  const head = useRef<HTMLDivElement>(null)
  useEffect(() => {
    if (call?.state === 'running' || call?.isUnseen) head.current?.scrollIntoView({ block: 'nearest' })
    if (!call?.isUnseen) return
    updateCall(call.key, { isUnseen: false })
    if (call.state === 'error') setTab('value')
  }, [call?.key, call?.state])
  if (!call)
    return (
      <section class="card outcome" aria-label="Outcome">
        <p class="empty">
          Send runs the real operation.
          <br />
          <kbd>Ctrl</kbd> <kbd>Enter</kbd> sends, and <kbd>Ctrl</kbd> <kbd>Space</kbd> completes.
        </p>
      </section>
    )
  const { key, state, status, milliseconds, outcome, time, draft: sent, cancel } = call
  const facts = [
    status && `HTTP ${status}`,
    milliseconds !== undefined && durationText(milliseconds),
    outcome?.reply && sizeText(outcome.reply.bytes),
  ]
  return (
    <section class="card outcome" aria-label="Outcome">
      <div class="verdict" ref={head}>
        <span role="status">
          <Verdict state={state} /> {facts.filter(Boolean).join(' · ')}
        </span>
        {state === 'running' ? <Elapsed since={time} /> : <span class="faint">{timeText(time)}</span>}
        {state === 'running' ? (
          <button type="button" onClick={cancel}>
            Cancel
          </button>
        ) : (
          sent &&
          !isSameDraft(sent, draft) && (
            <button type="button" class="quiet" onClick={() => restore(operation.id, sent)}>
              Restore its request
            </button>
          )
        )}
      </div>
      {outcome ? (
        <Details key={key} outcome={outcome} name={operation.name} tab={tab} onPick={setTab} />
      ) : (
        <WithoutOutcome key={key} call={call} />
      )}
    </section>
  )
}
