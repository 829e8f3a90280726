// The endpoint and the credentials that have been typed. Passwords and tokens are never stored.
import { signal } from '@preact/signals'
import { HIDDEN, isHeaderName, isHeaderValue, lazy, shownUrl } from '../../../base/index.js'
import type { Connection, Problem } from '../../protocol.js'
import { headersWithoutSecrets } from '../text/secrets.js'
import { store, stored } from './storage.js'

/** The fields as they were typed. A password is `undefined` until it has been typed. */
export interface ConnectionForm {
  /** By port. */
  endpoints: Record<string, string>
  /** Empty for the configured or the browser's own credentials. */
  authType: '' | NonNullable<Connection['auth']>['type']
  username: string
  password?: string
  tokenType: '' | 'text' | 'digest'
  tokenUsername: string
  tokenPassword?: string
  timestamp: boolean
  /** Lines of `Name: value`. */
  headers: string
}

const EMPTY: ConnectionForm = {
  endpoints: {},
  authType: '',
  username: '',
  tokenType: '',
  tokenUsername: '',
  timestamp: false,
  headers: '',
}

const fits = (form: ConnectionForm): boolean =>
  form.endpoints !== null &&
  Object.entries(EMPTY).every(([key, value]) => typeof Reflect.get(form, key) === typeof value)

/** One form serves all of a contract's operations. */
export const connectionForm = lazy(() => signal(stored('connection', fits) ?? EMPTY))

/** Changes fields, and stores those that are no secrets. */
export function editConnection(changes: Partial<ConnectionForm>): void {
  const form = connectionForm()
  form.value = { ...form.peek(), ...changes }
  const { password, tokenPassword, endpoints, headers, ...open } = form.peek()
  store('connection', () => ({
    ...open,
    endpoints: Object.fromEntries(Object.entries(endpoints).map(([port, url]) => [port, shownUrl(url)])),
    headers: headersWithoutSecrets(headers),
  }))
}

/** The endpoint that was typed for a port, in place of the contract's. */
export const typedEndpoint = (port: string): string | undefined =>
  new Map(Object.entries(connectionForm().value.endpoints)).get(port)

const headerLines = ({ headers }: ConnectionForm): [string, string, string][] =>
  headers
    .split('\n')
    .filter((line) => line.trim())
    .map((line) => {
      const [, name = '', value = ''] = /^\s*([^:]*):(.*)$/.exec(line) ?? []
      return [name, value.trim(), line]
    })

/** What the form says, for a call to a port. */
export function connectionTo(port: string): Connection {
  const form = connectionForm().value
  const { authType: type, username, password = '', tokenType, tokenUsername, tokenPassword = '', timestamp } = form
  const token = { username: tokenUsername, password: tokenPassword, digest: tokenType === 'digest', timestamp }
  return {
    endpoint: typedEndpoint(port)?.trim(),
    auth: type ? { type, username, password } : undefined,
    usernameToken: tokenType ? token : undefined,
    headers: Object.fromEntries(headerLines(form).map(([name, value]) => [name, value])),
  }
}

/** A call without the password that a reload has forgotten could lock the account. */
export function connectionProblem(port: string): Problem | undefined {
  const form = connectionForm().value
  if (typedEndpoint(port)?.includes('=…'))
    return { part: 'endpoint', message: "The secret in the endpoint's query was not stored. Type it again" }
  const wrong = headerLines(form).find(([name, value]) => !isHeaderName(name) || !isHeaderValue(value))
  const hidden = headerLines(form).find(([, value]) => value === HIDDEN)
  const needsPassword = form.authType && form.authType !== 'none' && form.password === undefined
  const message =
    (needsPassword && `Type the ${form.authType === 'bearer' ? 'token' : 'password'}. It is never stored`) ||
    (form.tokenType && form.tokenPassword === undefined && "Type the UsernameToken's password. It is never stored") ||
    (wrong && `An HTTP header must look like "Name: value", and this one does not: ${wrong[2]}`) ||
    (hidden && `The value of the header ${hidden[0]} was not stored. Type it again`)
  return message ? { part: 'connection', message } : undefined
}
