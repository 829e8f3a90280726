import { useEffect, useState } from 'preact/hooks'
import { suggestion } from '../../../base/index.js'
import type { ContractView } from '../../protocol.js'
import { pageAddress, rootAddress, settings, withQuery } from '../address.js'
import { calls, isSameTarget, picked, unsent } from '../state/calls.js'
import { loaded, loadFailure, refresh } from '../state/contract.js'
import { linkTo, route } from '../state/route.js'
import { storageFails } from '../state/storage.js'
import { Journal } from './journal.js'
import { OperationPage } from './operation.js'
import { Logo, Notice, Prose } from './parts.js'
import { Sidebar } from './sidebar.js'
import { STATE_WORDS } from './verdict.js'

function Content({ contract, port }: { contract: ContractView; port?: string }) {
  const { id, isJournal, port: wantedPort } = route.value
  if (isJournal)
    return settings.hasJournal ? <Journal contract={contract} /> : <Notice>Only a mock has a journal.</Notice>
  if (port !== wantedPort) return loadFailure.value ? null : <p class="empty">Loading…</p>
  if (id === undefined) return <p class="empty">This port has no operations.</p>
  const ids = contract.operations.map((operation) => operation.id)
  if (ids.includes(id)) return <OperationPage key={linkTo({ id, port })} contract={contract} target={{ id, port }} />
  return (
    <Notice>
      {contract.name} has no operation named {id}
      {suggestion(id, ids) || '.'} Choose one from the list.
    </Notice>
  )
}

/** Tells of calls that have ended while another operation was open. */
function Arrivals() {
  const isElsewhere = ({ target }: { target: object }) => !isSameTarget(target, route.value)
  const arrived = calls().value.filter((call) => call.isUnseen && isElsewhere(call))
  const refused = unsent.value
  return (
    <div class="arrivals" role="status">
      {refused && isElsewhere(refused) && <a href={linkTo(refused.target)}>{refused.target.id}: Not sent</a>}
      {arrived.slice(0, 3).map(({ key, target, state }) => (
        <a key={key} href={linkTo(target)} onClick={() => (picked.value = key)}>
          {target.id}: {STATE_WORDS[state]}
        </a>
      ))}
    </div>
  )
}

const Failure = () =>
  loadFailure.value ? (
    <Notice>
      {loadFailure.value}{' '}
      <button type="button" class="link" onClick={refresh}>
        Try again
      </button>{' '}
      {route.value.port && <a href={linkTo({ id: route.value.id })}>Use the default port</a>}
    </Notice>
  ) : null

/** The page of one contract. */
export function App() {
  const [showsList, setShowsList] = useState(false)
  const { contract, port } = loaded.value ?? {}
  const here = route.value
  useEffect(() => {
    document.title = [here.id, contract?.name].filter(Boolean).join(' · ') || 'SOAP service'
  }, [here, contract])
  return (
    <div class={showsList ? 'app shows-list' : 'app'}>
      <header class="top">
        <Logo />
        <h1>{contract?.name ?? 'SOAP service'}</h1>
        <div class="about">
          <Prose text={contract?.documentation} length={120} />
        </div>
        {settings.host === 'explorer' && <a href={`${pageAddress}?wsdl`}>WSDL</a>}
        {settings.hasRoot && (
          <a href={withQuery(`${rootAddress}/`)}>{settings.host === 'ui' ? 'Contracts' : 'Services'}</a>
        )}
        <button type="button" class="list-toggle" aria-expanded={showsList} onClick={() => setShowsList(!showsList)}>
          Operations
        </button>
      </header>
      {contract && <Sidebar contract={contract} port={port} setShown={setShowsList} />}
      <main tabIndex={-1}>
        <Failure />
        {storageFails.value && (
          <Notice kind="warning">The browser refuses to store more, so edits may not survive a reload.</Notice>
        )}
        {contract ? <Content contract={contract} port={port} /> : !loadFailure.value && <p class="empty">Loading…</p>}
      </main>
      {contract && <Arrivals />}
    </div>
  )
}
