import Negotiator from 'negotiator'
import { headerOf } from '../base/index.js'
import { type CallContext, type HostedRequest, HttpError } from '../server/index.js'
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
