import { replaceInSlices } from '../base/index.js'
import { ENVELOPE_12_NS, ENVELOPE_NS } from '../codec/index.js'
import type { SoapVersion } from '../contract/index.js'

/** What differs between SOAP 1.1 and 1.2, apart from the layout of a fault. */
export interface Dialect {
  readonly version: SoapVersion
  readonly namespace: string
  readonly mediaType: string
  readonly contentType: string
  /** The attribute that says whom a header is for. */
  readonly roleAttribute: string
}

export const DIALECTS: Readonly<Record<SoapVersion, Dialect>> = {
  '1.1': {
    version: '1.1',
    namespace: ENVELOPE_NS,
    mediaType: 'text/xml',
    contentType: 'text/xml; charset=utf-8',
    roleAttribute: 'actor',
  },
  '1.2': {
    version: '1.2',
    namespace: ENVELOPE_12_NS,
    mediaType: 'application/soap+xml',
    contentType: 'application/soap+xml; charset=utf-8',
    roleAttribute: 'role',
  },
}

export function dialectOf(envelopeNamespace: string): Dialect | undefined {
  if (envelopeNamespace === ENVELOPE_NS) return DIALECTS['1.1']
  return envelopeNamespace === ENVELOPE_12_NS ? DIALECTS['1.2'] : undefined
}

/** The HTTP headers that carry a request's action. */
export function actionHeaders({ version }: Dialect, contentType: string, action: string): Record<string, string> {
  // An action is a URI, so what a header cannot carry is percent-encoded.
  const quoted = `"${replaceInSlices(action, /[^\x20-\x7E]+|["\\]/g, encodeURIComponent)}"`
  if (version === '1.1') return { 'content-type': contentType, soapaction: quoted }
  return { 'content-type': action ? `${contentType}; action=${quoted}` : contentType }
}
