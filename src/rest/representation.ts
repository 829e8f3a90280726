import Negotiator from 'negotiator'
import { headerOf } from '../base/index.js'
import { type CodecOptions, Slot, standaloneXml, Writing } from '../codec/index.js'
import { XSD_NS } from '../schema/index.js'
import { type CallContext, type HostedRequest, HttpError } from '../server/index.js'
import { type BodyCodec, xmlDeclaration } from '../soap/index.js'
import { MEDIA_TYPES } from './arguments/content.js'

export const JSON_TYPE = MEDIA_TYPES.json[0]
export const TEXT_TYPE = 'text/plain'

/** The type that the caller likes best. */
export function negotiate({ headers }: HostedRequest, offered: readonly string[]): string {
  // With no charset on offer, `Accept: application/json; charset=utf-8` would match nothing.
  const accept = headerOf(headers, 'accept')?.trim() || undefined
  const chosen = new Negotiator({ headers: { accept } }).mediaType(offered.map((type) => `${type};charset=utf-8`))
  if (!chosen) throw new HttpError(406, `The answer can be ${offered.join(' or ')}, and Accept allows none of these`)
  return chosen.slice(0, chosen.indexOf(';'))
}

/** The status that a method has set, if it has. */
export function chosenStatus({ status }: CallContext): number | undefined {
  if (status === undefined || (Number.isInteger(status) && status >= 200 && status <= 599)) return status
  throw new TypeError(`context.status must be a whole number from 200 to 599, and is ${status}`)
}

/** A result as an XML document. Its root is named after its type, or else as in the SOAP reply. */
export function resultXml(message: BodyCodec, result: unknown, options: CodecOptions): string {
  const { layout, resultKey, wrapper, slot: whole } = message
  const only = resultKey !== undefined && layout.members[0].max === 1 ? layout.members[0] : undefined
  const type = only?.element.type() ?? layout.type
  const { namespace, local } = only ?? wrapper ?? { namespace: '', local: 'result' }
  const name = type.kind === 'complex' && type.name && type.name.namespace !== XSD_NS ? type.name : { namespace, local }
  const slot = new Slot(whole.codec, { kind: 'element', name, type: () => type, nillable: true }, (only ?? whole).shape)
  return (
    xmlDeclaration() + standaloneXml(new Writing(whole.codec, options), slot, only ? result : message.bodyFor(result))
  )
}
