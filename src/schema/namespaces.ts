export const XSD_NS = 'http://www.w3.org/2001/XMLSchema'
export const XSI_NS = 'http://www.w3.org/2001/XMLSchema-instance'

const XSD_DRAFTS = ['http://www.w3.org/1999/XMLSchema', 'http://www.w3.org/2000/10/XMLSchema']
const XSI_DRAFTS = XSD_DRAFTS.map((namespace) => `${namespace}-instance`)

export const isXsdNamespace = (namespace: string): boolean => namespace === XSD_NS || XSD_DRAFTS.includes(namespace)
export const isXsiNamespace = (namespace: string): boolean => namespace === XSI_NS || XSI_DRAFTS.includes(namespace)

/** Holds what our own WSDLs say beyond XML Schema. */
export const CASTILE_NS = 'urn:castile'
