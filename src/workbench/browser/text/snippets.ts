// A call as a command or a program. Credentials are named as environment variables, and never written out.
import type { Node } from 'jsonc-parser'
import { isSecretInHttp, withoutUserInfo } from '../../../base/index.js'
import type { Connection, ContractOrigin, Draft, PortView, Written } from '../../protocol.js'
import { compact, leavesOf, readJson, replaceNodes, sourceOf } from './json.js'

/** All that a snippet is made from. */
export interface CallToCopy {
  operation: string
  /** With the contents of its files. */
  draft: Draft
  origin: Pick<ContractOrigin, 'source'> & Partial<ContractOrigin>
  /** Absent for the default port. */
  choice?: PortView['choice']
  connection: Connection
}

const PASSWORD = 'CASTILE_PASSWORD'
const TOKEN = 'CASTILE_TOKEN'
/** Linux takes no single argument of more than 128 KB. */
const LONGEST_ARGUMENT = 30_000

const quoted = (text: string): string => (/^[\w@%+:,./-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`)
const withVariable = (start: string, name: string): string => `${quoted(start)}"$${name}"`
const variableFor = (header: string): string => `HEADER_${header.toUpperCase().replace(/\W/g, '_')}`
const piped = (text: string): string => `printf %s ${quoted(text)} |\n`
const command = (notes: unknown[], words: unknown[]): string =>
  [
    ...notes.filter(Boolean).map((note) => `# ${String(note).replace(/\s+/g, ' ')}`),
    words.filter(Boolean).join(' \\\n  '),
  ].join('\n')

/** A header's value is `undefined` where it is a secret. */
function headersOf({ origin, connection }: CallToCopy): [string, string | undefined][] {
  return [
    ...(origin.flags?.headerNames ?? []).map((name): [string, undefined] => [name, undefined]),
    ...Object.entries(connection.headers ?? {}).map(([name, value]): [string, string | undefined] => [
      name,
      isSecretInHttp(name) ? undefined : value,
    ]),
  ]
}

function authOf({ origin, connection }: CallToCopy): Pick<NonNullable<Connection['auth']>, 'type' | 'username'> {
  const username = origin.flags?.username
  return connection.auth ?? { type: username === undefined ? 'none' : 'basic', username: username ?? '' }
}

const endpointOf = ({ origin, connection }: CallToCopy): string | undefined => {
  const endpoint = connection.endpoint ?? origin.flags?.endpoint
  return endpoint && withoutUserInfo(endpoint)
}

function headerFlags(call: CallToCopy): string[] {
  const flags = headersOf(call).map(([name, value]) =>
    value === undefined ? withVariable(`${name}: `, variableFor(name)) : quoted(`${name}: ${value}`),
  )
  if (authOf(call).type === 'bearer') flags.push(withVariable('Authorization: Bearer ', TOKEN))
  return flags.map((flag) => `-H ${flag}`)
}

/** `written` is the request without WS-Security, which curl cannot make. */
export function asCurl(call: CallToCopy, endpoint: string, { headers, body }: Written): string {
  const { type, username } = authOf(call)
  const isLong = body.length > LONGEST_ARGUMENT || body.startsWith('@')
  const left = [...(call.origin.configured ?? []), ...(call.connection.usernameToken ? ['The UsernameToken'] : [])]
  const lacking = left.filter((one) => type === 'none' || !/^(HTTP \w+ as|A bearer)/.test(one))
  return command(
    [lacking.length > 0 && `Not in this command: ${lacking.join('; ')}`],
    [
      `${isLong ? piped(body) : ''}curl --globoff --url ${quoted(withoutUserInfo(endpoint))}`,
      ...Object.entries(headers).map(([name, value]) => `-H ${quoted(`${name}: ${value}`)}`),
      ...headerFlags(call),
      type !== 'none' && type !== 'bearer' && `--${type} --user ${withVariable(`${username}:`, PASSWORD)}`,
      `--data-binary ${isLong ? '@-' : quoted(body)}`,
    ],
  )
}

const hasValues = (json: string): boolean => !['', '{}'].includes(compact(json))

/** A command for a POSIX shell. */
export function asCastileCall(call: CallToCopy): string {
  const { operation, draft, origin, choice = {}, connection } = call
  const { type, username } = authOf(call)
  const args = compact(draft.args) || '{}'
  const input = draft.xml ?? (args.length > LONGEST_ARGUMENT ? args : undefined)
  const last = draft.xml !== undefined ? '--xml -' : input === undefined ? quoted(args) : '-'
  const flags = { config: origin.config, ...choice, endpoint: endpointOf(call) }
  return command(
    [
      type === 'basic' && `The password comes from ${PASSWORD}.`,
      (type === 'digest' || type === 'ntlm') && `HTTP ${type} needs a client with auth in castile.config.json.`,
      connection.usernameToken && 'The UsernameToken needs a client with security in castile.config.json.',
    ],
    [
      `${input === undefined ? '' : piped(input)}castile call ${quoted(origin.source)} ${quoted(operation)} ${last}`,
      ...Object.entries(flags).map(([flag, value]) => value && `--${flag} ${quoted(value)}`),
      ...Object.entries(origin.flags?.rewriteUrl ?? {}).map((pair) => `--rewrite-url ${quoted(pair.join('='))}`),
      type === 'basic' && `--username ${quoted(username)}`,
      ...headerFlags(call),
      hasValues(draft.soapHeaders) && `--soap-headers ${quoted(compact(draft.soapHeaders))}`,
    ],
  )
}

/** JSON as an expression. A number that a double would change becomes text, which every numeric type takes. */
function expression(json: string): string {
  const { root } = readJson(json)
  if (!root) return '{}'
  const edits = leavesOf(root).flatMap((leaf): [Node, string][] => {
    const source = sourceOf(json, leaf)
    const isChanged = leaf.type === 'number' && String(leaf.value) !== source && !/e/i.test(source)
    return isChanged ? [[leaf, `"${source}"`]] : []
  })
  return replaceNodes(json, edits)
    .trim()
    .replace(/(?<=[{,]\s*)"__proto__"(?=\s*:)/g, '[$&]')
}

const literal = (value: unknown): string | undefined => JSON.stringify(value)
const fromEnvironment = (name: string): string => `process.env.${name} ?? ""`

function optionsOf(call: CallToCopy): Record<string, string | false | undefined> {
  const { origin, choice = {}, connection, draft } = call
  const { type, username } = authOf(call)
  const { usernameToken: token } = connection
  const login = (name: string) => `username: ${literal(name)}, password: ${fromEnvironment(PASSWORD)}`
  const headers = headersOf(call).map(
    ([name, value]) => `${literal(name)}: ${literal(value) ?? fromEnvironment(variableFor(name))}`,
  )
  const rewriteUrl = origin.flags?.rewriteUrl ?? {}
  const plain = Object.entries({ config: origin.config, ...choice, endpoint: endpointOf(call) })
  return {
    ...Object.fromEntries(plain.map(([name, value]) => [name, literal(value)])),
    rewriteUrl: Object.keys(rewriteUrl).length > 0 && literal(rewriteUrl),
    auth:
      type !== 'none' &&
      `{ type: "${type}", ${type === 'bearer' ? `token: ${fromEnvironment(TOKEN)}` : login(username)} }`,
    headers: headers.length > 0 && `{ ${headers.join(', ')} }`,
    security:
      token &&
      `wsSecurity({ usernameToken: { ${login(token.username)}, digest: ${token.digest} }, timestamp: ${token.timestamp} })`,
    soapHeaders: hasValues(draft.soapHeaders) && expression(draft.soapHeaders).replaceAll('\n', '\n  '),
  }
}

/** A module that makes the call with `createClient`. */
export function asTypeScript(call: CallToCopy): string {
  const { operation, draft, origin, connection } = call
  const options = Object.entries(optionsOf(call)).flatMap(([name, code]) => (code ? `  ${name}: ${code},\n` : []))
  const sending =
    draft.xml === undefined
      ? `$invoke(${literal(operation)}, ${expression(draft.args)})`
      : `$send(${literal(operation)}, \`${draft.xml.replace(/[\\`]|\$\{/g, '\\$&')}\`)`
  return [
    'import { createClient } from "castile"',
    ...(connection.usernameToken ? ['import { wsSecurity } from "castile/security"'] : []),
    '',
    `const ws = await createClient(${literal(origin.source)}${options.length > 0 ? `, {\n${options.join('')}}` : ''})`,
    `const { result } = await ws.${sending}`,
    'console.log(result)',
  ].join('\n')
}
