// ColdFusion's calls by URL, such as `?method=add&a=5`. Its own parameters are taken out here, and the rest is read as
// a route's arguments are.
import { append, headerOf, isPlainObject, type Limits } from '../base/index.js'
import { hintOf, Mismatch, parseJson, shorten } from '../codec/index.js'
import { type HostedRequest, HttpError, queryParameter } from '../server/index.js'
import { methodNotFound, parseMediaType, type SoapOperation } from '../soap/index.js'
import { formatOf, type RequestContent } from './arguments/content.js'
import type { Form } from './arguments/form.js'
import { isQueryFormat, type QueryFormat } from './queries.js'
import { JSON_TYPE, TEXT_TYPE } from './representation.js'

const RETURN_FORMATS = new Map([
  ['json', JSON_TYPE],
  ['plain', TEXT_TYPE],
])

/** Whether a request to a service's own path is in ColdFusion's plain form, and no matter of SOAP. */
export function isUrlCall(request: HostedRequest): boolean {
  const { method, headers } = request
  const namesMethod = queryParameter(request, 'method') !== undefined && queryParameter(request, 'wsdl') === undefined
  if (method !== 'POST') return method === 'OPTIONS' || (namesMethod && (method === 'GET' || method === 'HEAD'))
  const format = formatOf(parseMediaType(headerOf(headers, 'content-type')))
  return format === 'form' || (namesMethod && (format === 'json' || headers['content-length'] === '0'))
}

/** ColdFusion minds no letter case. */
function spelling(name: string, known: readonly string[]): string {
  if (known.includes(name)) return name
  // A form may have a million names, and most differ in length.
  return known.find((one) => one.length === name.length && one.toLowerCase() === name.toLowerCase()) ?? name
}

/** Takes one text of a name that belongs to ColdFusion out of the first form that has it. */
function take(forms: readonly Form[], wanted: string): string | undefined {
  for (const form of forms) {
    const name = spelling(wanted, [...form.keys()])
    const text = form.get(name)?.shift()
    if (form.get(name)?.length === 0) form.delete(name)
    if (text !== undefined) return String(text)
  }
  return undefined
}

function respelt(form: Form, known: readonly string[]): Form {
  const renamed: Form = new Map()
  for (const [given, texts] of form) {
    const name = spelling(given, known)
    for (const text of texts) append(renamed, name, text)
  }
  return renamed
}

/** ColdFusion writes a struct's keys in capitals. */
function respeltKeys(json: unknown, known: readonly string[]): unknown {
  if (!isPlainObject(json)) return json
  const renamed = Object.fromEntries(Object.entries(json).map(([key, value]) => [spelling(key, known), value]))
  if (Object.keys(renamed).length < Object.keys(json).length)
    throw new Mismatch('names an argument twice').within('argumentCollection')
  return renamed
}

export interface UrlCall {
  readonly overloads: readonly SoapOperation[]
  /** What is left of the request for the arguments. */
  readonly query: Form
  readonly content?: RequestContent
  /** What `returnformat` asks for. */
  readonly mediaType?: string
  /** What `queryformat` asks for. */
  readonly queryFormat?: QueryFormat
}

export function readUrlCall(
  operations: ReadonlyMap<string, readonly SoapOperation[]>,
  query: Form,
  content: RequestContent | undefined,
  limits: Limits,
): UrlCall {
  const form = content?.format === 'form' ? content.form : undefined
  const forms = form ? [query, form] : [query]
  const method = take(forms, 'method')
  if (method === undefined)
    throw new HttpError(400, 'The form names no method. A SOAP request needs the Content-Type of XML')
  const overloads = operations.get(spelling(method, [...operations.keys()]))
  if (!overloads) throw new HttpError(404, methodNotFound(shorten(method)))
  const names = overloads.flatMap((operation) => operation.parameters())
  const usual = (name: string) => hintOf(overloads[0].definition.abstractNode?.child('input'), name)
  const format = take(forms, 'returnformat') || usual('returnFormat')
  const mediaType = RETURN_FORMATS.get(format?.toLowerCase() ?? '')
  if (format && !mediaType) throw new HttpError(406, 'returnformat can be json or plain')
  const collection = take(forms, 'argumentCollection')
  const isParameter = names.some((name) => name.toLowerCase() === 'queryformat')
  const queryFormat = (isParameter ? undefined : take(forms, 'queryformat')?.toLowerCase()) || usual('queryFormat')
  if (queryFormat !== undefined && !isQueryFormat(queryFormat))
    throw new HttpError(406, 'queryformat can be row, column or struct')
  const call = { overloads, mediaType, queryFormat, query: respelt(query, names) }
  if (collection === undefined)
    return { ...call, content: form ? { format: 'form', form: respelt(form, names) } : content }
  if (content?.format === 'json') throw new Mismatch('cannot go with a body of JSON').within('argumentCollection')
  for (const [name, texts] of respelt(form ?? new Map(), names))
    for (const text of texts) append(call.query, name, text)
  return { ...call, content: { format: 'json', json: respeltKeys(parseJson(collection, limits), names) } }
}
