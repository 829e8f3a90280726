import type { ContractView } from '../../protocol.js'
import { settings } from '../address.js'
import { type ConnectionForm, connectionForm, editConnection } from '../state/connection.js'
import { Notice } from './parts.js'

const AUTH_TYPES: Partial<Record<ConnectionForm['authType'], string>> =
  settings.host === 'ui'
    ? { '': 'As configured', none: 'None', basic: 'Basic', digest: 'Digest', ntlm: 'NTLM', bearer: 'Bearer token' }
    : { '': "The browser's own", none: 'None', basic: 'Basic', bearer: 'Bearer token' }

function Choice({ label, name, options }: { label: string; name: 'authType' | 'tokenType'; options: object }) {
  return (
    <label class="wide">
      <span>{label}</span>
      <select
        aria-label={label}
        value={connectionForm().value[name]}
        onChange={(event) => editConnection({ [name]: event.currentTarget.value })}
      >
        {Object.entries(options).map(([value, text]) => (
          <option key={value} value={value}>
            {text}
          </option>
        ))}
      </select>
    </label>
  )
}

function Text({ label, name }: { label: string; name: 'username' | 'password' | 'tokenUsername' | 'tokenPassword' }) {
  const shared = {
    id: name,
    autocomplete: 'off',
    spellcheck: false,
    value: connectionForm().value[name] ?? '',
    onInput: (event: { currentTarget: HTMLInputElement }) => editConnection({ [name]: event.currentTarget.value }),
  }
  return (
    <label for={name}>
      <span>{label}</span>
      {/password/i.test(name) ? <input {...shared} type="password" /> : <input {...shared} type="text" />}
    </label>
  )
}

/** The credentials and HTTP headers of all of a contract's calls. */
export function ConnectionPanel({ contract: { origin, demands } }: { contract: ContractView }) {
  const { authType, tokenType, timestamp, headers } = connectionForm().value
  const tokens = {
    '': origin?.hasSecurity ? 'As configured' : 'None',
    text: 'UsernameToken, password as text',
    digest: 'UsernameToken, password as digest',
  }
  return (
    <div class="form">
      {origin && origin.configured.length > 0 && (
        <p class="wide hint">Configured, and sent to the endpoint above: {origin.configured.join(' · ')}</p>
      )}
      {demands.length > 0 && <p class="wide hint">The contract's policy demands: {demands.join(' · ')}</p>}
      <Choice label="HTTP authentication" name="authType" options={AUTH_TYPES} />
      {authType && authType !== 'none' && (
        <>
          {authType !== 'bearer' && <Text label="User name" name="username" />}
          <Text label={authType === 'bearer' ? 'Token' : 'Password'} name="password" />
        </>
      )}
      <Choice label="WS-Security" name="tokenType" options={tokens} />
      {tokenType && (
        <>
          <Text label="Token's user name" name="tokenUsername" />
          <Text label="Token's password" name="tokenPassword" />
          <label class="wide check">
            <input
              type="checkbox"
              checked={timestamp}
              onChange={(event) => editConnection({ timestamp: event.currentTarget.checked })}
            />
            Add a Timestamp
          </label>
          {origin?.hasSecurity && (
            <Notice kind="warning">
              This replaces all of the configured WS-Security, with any signing and verifying.
            </Notice>
          )}
        </>
      )}
      <label class="wide">
        <span>HTTP headers</span>
        <textarea
          aria-label="HTTP headers"
          rows={2}
          placeholder="Name: value"
          spellcheck={false}
          value={headers}
          onInput={(event) => editConnection({ headers: event.currentTarget.value })}
        />
      </label>
    </div>
  )
}
