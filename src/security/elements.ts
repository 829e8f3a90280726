import { type ElementHandle, escapeAttribute } from '../xml/index.js'
import { securityFault, WSSE_11 } from './names.js'

/** Refuses a second one, since two readers might not pick the same. */
export function childOf(
  parent: ElementHandle | undefined,
  namespace: string,
  local: string,
): ElementHandle | undefined {
  let found: ElementHandle | undefined
  for (const child of parent?.elements() ?? []) {
    if (!child.is(namespace, local)) continue
    if (found) throw securityFault('InvalidSecurity', `The message has more than one ${local} in one place`)
    found = child
  }
  return found
}

export function requiredChild(parent: ElementHandle, namespace: string, local: string): ElementHandle {
  const child = childOf(parent, namespace, local)
  if (!child) throw securityFault('InvalidSecurity', `The ${parent.local} has no ${local}`)
  return child
}

/** The first child that `fits`. No other is kept, however many a sender has put there. */
export function firstChild(
  parent: ElementHandle | undefined,
  fits: (child: ElementHandle) => unknown,
): ElementHandle | undefined {
  for (const child of parent?.elements() ?? []) if (fits(child)) return child
  return undefined
}

export const base64In = (element?: ElementHandle): Buffer => Buffer.from(element?.text ?? '', 'base64')
export const algorithmOf = (element?: ElementHandle): string => element?.attribute('Algorithm') ?? ''

export const newId = (): string => `id-${crypto.randomUUID()}`

/** `content` names a key. The prefix `wsse` must be in force. */
export const tokenReferenceXml = (content: string, tokenType?: string): string =>
  `<wsse:SecurityTokenReference${tokenType ? ` xmlns:wsse11="${WSSE_11}" wsse11:TokenType="${tokenType}"` : ''}>${content}</wsse:SecurityTokenReference>`

export const uriReferenceXml = (uri: string, valueType: string, more = ''): string =>
  `<wsse:Reference URI="${escapeAttribute(uri)}" ValueType="${valueType}"${more}/>`
