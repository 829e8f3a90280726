import { isFields } from '../base/index.js'

type Kind = [wanted: string, fits: (value: unknown) => boolean]

const isFunction = (value: unknown): boolean => typeof value === 'function'
const TEXT: Kind = ['text', (value) => typeof value === 'string']
const FLAG: Kind = ['true or false', (value) => typeof value === 'boolean']
const FUNCTION: Kind = ['a function', isFunction]
const NAME: Kind = ['a name in the contract', TEXT[1]]

const KINDS = new Map<string, Kind>([
  ['signal', ['an AbortSignal', (value) => value === null || isFunction((value as AbortSignal).addEventListener)]],
  ['username', TEXT],
  ['password', TEXT],
  ['cookies', FLAG],
  ['tls', ["an object of Node's TLS options", isFields]],
  ['keepAlive', FLAG],
  ['headers', ['a plain object of names and values', isFields]],
  ['transport', FUNCTION],
  ['rewriteUrl', FUNCTION],
  [
    'soapHeaders',
    ['an object by part name, such as { $any: [xml] }, or a function', (value) => isFields(value) || isFunction(value)],
  ],
  ['values', ['an object', isFields]],
  ['limits', ['an object', isFields]],
  ['strict', FLAG],
  ['validate', FLAG],
  ['mtom', FLAG],
  ['interceptors', ['an array of functions', (value) => Array.isArray(value) && value.every(isFunction)]],
  ['onExchange', FUNCTION],
  ['service', NAME],
  ['port', NAME],
  ['binding', NAME],
])

const HEADER_NAME = /^[\w!#$%&'*+.^`|~-]+$/
const HEADER_VALUE = /^[\t\x20-\x7e\x80-\xff]*$/

/** Runs before options are merged, since merging would drop a `Map` or spread a string without a word. */
export function checkOptionKinds(options: { headers?: object }): void {
  for (const [name, value] of Object.entries(options)) {
    const kind = KINDS.get(name)
    if (kind && value !== undefined && !kind[1](value)) throw new TypeError(`${name} must be ${kind[0]}`)
  }
  // axios would strip such characters and send the rest. Neither error shows what may be a credential.
  for (const [name, value] of Object.entries(options.headers ?? {})) {
    if (!HEADER_NAME.test(name)) throw new TypeError('headers has a name with a character that HTTP does not allow')
    if (!HEADER_VALUE.test(String(value)))
      throw new TypeError(`headers.${name} holds a line break, or another character that HTTP cannot carry`)
  }
}
