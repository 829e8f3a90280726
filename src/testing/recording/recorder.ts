import { closeSync, mkdirSync, openSync, statSync, writeFileSync, writeSync } from 'node:fs'
import { dirname } from 'node:path'
import {
  type Fields,
  type HttpRequest,
  type HttpResponse,
  hideInXml,
  hideTexts,
  secretsIn,
  unlessThrown,
  Warnings,
} from '../../base/index.js'
import { contentTypeOf } from '../../client/index.js'
import { MimeError, parseMediaType, splitMime, unpack } from '../../soap/index.js'
import { withoutDeclaration } from '../../xml/index.js'
import { shownArguments } from '../compare.js'
import { type Entry, FORMAT, type RecordedAttachment } from './format.js'

const HEAD = `{\n  "format": ${FORMAT},\n  "exchanges": [\n`
const TAIL = '\n  ]\n}\n'

/** `unpack` keeps only the bytes of each part, so their types are looked up by content id. */
function withTypes(attachments: ReadonlyMap<string, Buffer>, body: Buffer, boundary = ''): RecordedAttachment[] {
  const parts = (boundary && unlessThrown(MimeError, () => [...splitMime(body, boundary, new Warnings())])) || []
  const types = new Map(
    parts.map(({ headers }) => [headers.get('content-id')?.replace(/^<|>$/g, ''), headers.get('content-type')]),
  )
  return [...attachments].map(([id, bytes]) => ({ id, contentType: types.get(id), base64: bytes.toString('base64') }))
}

/** Writes calls to a file, which is whole after each of them. */
export class Recorder {
  private readonly entries: string[] = []
  /** Of the file as it was last written. */
  private size?: number

  constructor(
    private readonly file: string,
    /** It overrules the labels of the replies. */
    private readonly charset?: string,
  ) {}

  add(operation: string, args: Fields, request: HttpRequest, { status, headers, body }: HttpResponse): void {
    // A challenge belongs to authentication, which a replay leaves out.
    if (status === 401) return
    const contentType = contentTypeOf(headers)
    const { essence, parameters } = parseMediaType(contentType)
    const { text, attachments } = unpack(body, contentType, { charset: this.charset, repairs: new Warnings() })
    // The declaration may name an encoding that the text no longer has.
    const reply = hideInXml(hideTexts(withoutDeclaration(text), secretsIn(request)), true)
    const entry: Entry = { operation, args: shownArguments(args), status, reply }
    if (attachments?.size) entry.attachments = withTypes(attachments, body, parameters.get('boundary'))
    else if (essence && !/xml$|^multipart\//.test(essence)) entry.mediaType = essence
    this.write(`    ${JSON.stringify(entry, null, 2).replaceAll('\n', '\n    ')}`)
  }

  /** Writes over the closing brackets alone, unless something else has changed the file. */
  private write(entry: string): void {
    const { file, size, entries } = this
    entries.push(entry)
    this.size = undefined
    if (size !== undefined && statSync(file, { throwIfNoEntry: false })?.size === size) {
      const descriptor = openSync(file, 'r+')
      try {
        writeSync(descriptor, `,\n${entry}${TAIL}`, size - TAIL.length)
      } finally {
        closeSync(descriptor)
      }
      this.size = size + Buffer.byteLength(`,\n${entry}`)
      return
    }
    const whole = HEAD + entries.join(',\n') + TAIL
    mkdirSync(dirname(file), { recursive: true })
    writeFileSync(file, whole)
    this.size = Buffer.byteLength(whole)
  }
}
