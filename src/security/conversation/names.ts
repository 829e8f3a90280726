import { type ElementHandle, escapeAttribute } from '../../xml/index.js'
import { childOf, tokenReferenceXml, uriReferenceXml } from '../elements.js'
import { TRUST_VERSIONS, type TrustVersion } from '../names.js'
import type { RequestType } from '../trust/messages.js'

/** A renewed context keeps its identifier, and has a new instance for its new key. */
export interface ContextName {
  readonly identifier: string
  readonly instance?: string
}

export const actionOf = (version: TrustVersion, message: 'RST' | 'RSTR', type: RequestType): string =>
  `${TRUST_VERSIONS[version].trust}/${message}/SCT${type === 'Issue' ? '' : `/${type}`}`

export const contextNameOf = (token: ElementHandle): ContextName => ({
  identifier: childOf(token, token.namespace, 'Identifier')?.text.trim() ?? '',
  instance: childOf(token, token.namespace, 'Instance')?.text.trim(),
})

/** For a message that does not hold the context's token. */
export function contextReferenceXml({ identifier, instance }: ContextName, namespace: string): string {
  const more = instance ? ` xmlns:wsc="${namespace}" wsc:Instance="${escapeAttribute(instance)}"` : ''
  return tokenReferenceXml(uriReferenceXml(identifier, `${namespace}/sct`, more))
}
