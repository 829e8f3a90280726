import { readFileSync } from 'node:fs'
import { type Fields, messageOf } from '../../base/index.js'
import type { Json } from '../../codec/index.js'
import { decodeText } from '../../transport/index.js'

/** The version of the file's layout. A key that an older reader can do without does not raise it. */
export const FORMAT = 1

/** A MIME part of a reply. */
export interface RecordedAttachment {
  id: string
  contentType?: string
  base64: string
}

/** One call in a recording. */
export interface Entry {
  operation: string
  args: Json
  status: number
  /** The envelope, or whatever text came in its place. */
  reply: string
  /** Only of a reply that is no XML, such as a gateway's error page. */
  mediaType?: string
  attachments?: RecordedAttachment[]
}

const isAttachment = (one: Partial<RecordedAttachment> | null): boolean =>
  typeof one?.id === 'string' && typeof one.base64 === 'string'

const isEntry = (entry: Partial<Entry> | null): boolean =>
  typeof entry?.operation === 'string' && typeof entry.status === 'number' && typeof entry.reply === 'string'

const hasWrongAttachments = ({ attachments = [] }: Entry): boolean =>
  !Array.isArray(attachments) || !attachments.every(isAttachment)

/** The calls in a recording. An error names the file. */
export function readEntries(file: string): Entry[] {
  try {
    const { format, exchanges } = JSON.parse(decodeText(readFileSync(file))) as Fields
    if (format !== FORMAT)
      throw new Error(`its format is ${JSON.stringify(format)}, and this version reads format ${FORMAT}`)
    if (!Array.isArray(exchanges) || !exchanges.every(isEntry))
      throw new Error('exchanges must be a list of { operation, args, status, reply }')
    const wrong = exchanges.findIndex(hasWrongAttachments)
    if (wrong >= 0) throw new Error(`exchanges[${wrong}].attachments must be a list of { id, contentType, base64 }`)
    return exchanges
  } catch (cause) {
    throw new Error(`The recording ${file} cannot be read: ${messageOf(cause)}`, { cause })
  }
}
