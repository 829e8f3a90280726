import { xmlParser } from './libraries.cjs'

const KEEPING_ALL = {
  preserveOrder: true,
  ignoreAttributes: false,
  processEntities: false,
  cdataPropName: '#cdata',
  commentPropName: '#comment',
}

/** XML with each element on a line of its own, for people to read. Text that has lines already, or is no XML, stays as it is. */
export function indentXml(xml: string): string {
  if (/\n[ \t]+</.test(xml) || !xml.startsWith('<')) return xml
  const { XMLBuilder, XMLParser } = xmlParser()
  try {
    const tree: unknown = new XMLParser({ ...KEEPING_ALL, parseTagValue: false, trimValues: false }).parse(xml, true)
    return new XMLBuilder({ ...KEEPING_ALL, format: true }).build(tree).trim()
  } catch {
    return xml
  }
}
