// What has been typed: for each operation its arguments or its envelope, and for all of them the SOAP headers.
import { type Signal, signal } from '@preact/signals'
import { lazy } from '../../../base/index.js'
import type { Draft } from '../../protocol.js'
import { jsonWithoutSecrets, xmlWithoutSecrets } from '../text/secrets.js'
import { store, stored } from './storage.js'

/** What an operation's editors hold. */
interface Edits {
  /** Absent while the example is untouched. */
  args?: string
  xml?: string
  usesXml?: boolean
  /** The envelope is the user's own work, so it is not written anew from the arguments. */
  isXmlEdited?: boolean
  /** The port that the envelope was written for. Another may speak another version of SOAP. */
  xmlPort?: string
}

const isText = (value: unknown): boolean => value === undefined || typeof value === 'string'
const storedEdits = (id: string) => stored<Edits>(`edits:${id}`, ({ args, xml }) => isText(args) && isText(xml))

const edits = new Map<string, Signal<Edits>>()

/** An operation's edits, which all ports share. */
export function editsOf(id: string): Signal<Edits> {
  const found = edits.get(id) ?? signal(storedEdits(id) ?? {})
  edits.set(id, found)
  return found
}

/** Changes an operation's edits, and stores them without secrets. */
export function edit(id: string, changes: Edits): void {
  const own = editsOf(id)
  own.value = { ...own.peek(), ...changes }
  store(`edits:${id}`, () => {
    const [{ args, xml, ...flags }, earlier] = [own.peek(), storedEdits(id)]
    return {
      ...flags,
      args: args && (jsonWithoutSecrets(args) ?? earlier?.args),
      xml: xml && (xmlWithoutSecrets(xml) ?? earlier?.xml),
    }
  })
}

/** The text of the SOAP headers, which all operations share. */
export const soapHeaders = lazy(() => signal(stored<string>('soapHeaders', isText) ?? '{}'))

/** Changes the SOAP headers, and stores them without secrets. */
export function editSoapHeaders(text: string): void {
  soapHeaders().value = text
  store('soapHeaders', () => jsonWithoutSecrets(text))
}

/** What Send would send. An envelope holds its own SOAP headers. */
export function draftOf(id: string, example: string): Draft {
  const { args = example, xml = '', usesXml } = editsOf(id).value
  return usesXml ? { args: '', soapHeaders: '', xml } : { args, soapHeaders: soapHeaders().value }
}

/** Puts an earlier request back into the editors. */
export function restore(id: string, draft: Draft): void {
  if (draft.xml !== undefined) edit(id, { xml: draft.xml, usesXml: true, isXmlEdited: true })
  else {
    edit(id, { args: draft.args, usesXml: false })
    editSoapHeaders(draft.soapHeaders)
  }
}
