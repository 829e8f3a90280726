export const ENCODING_NS = 'http://schemas.xmlsoap.org/soap/encoding/'
export const ENCODING_12_NS = 'http://www.w3.org/2003/05/soap-encoding'
export const ENVELOPE_NS = 'http://schemas.xmlsoap.org/soap/envelope/'
export const ENVELOPE_12_NS = 'http://www.w3.org/2003/05/soap-envelope'
export const RPC_12_NS = 'http://www.w3.org/2003/05/soap-rpc'
export const WSDL_NS = 'http://schemas.xmlsoap.org/wsdl/'
export const APACHE_NS = 'http://xml.apache.org/xml-soap'
export const SWA_REF_NS = 'http://ws-i.org/profiles/basic/1.1/xsd'
export const XOP_NS = 'http://www.w3.org/2004/08/xop/include'

export const isEncodingNamespace = (namespace: string): boolean =>
  namespace === ENCODING_NS || namespace === ENCODING_12_NS

export const isEnvelopeNamespace = (namespace: string): boolean =>
  namespace === ENVELOPE_NS || namespace === ENVELOPE_12_NS || withOtherSlash(namespace) !== undefined

const MISSPELT = new Map([
  [ENVELOPE_NS.slice(0, -1), ENVELOPE_NS],
  [`${ENVELOPE_12_NS}/`, ENVELOPE_12_NS],
])

/** The envelope's namespace that this one is but for its final slash. */
export const withOtherSlash = (namespace: string): string | undefined => MISSPELT.get(namespace)
