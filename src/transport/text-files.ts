// Reads the files that users save. Their editors and shells write byte order marks, UTF-16 and older charsets, and
// `readFileSync(file, 'utf8')` would turn those into U+FFFD without a word.
import { readFileSync } from 'node:fs'
import { ContractError, messageOf, Warnings } from '../base/index.js'
import { decodeDocument, EncodingError, withDeclaredEncoding } from '../xml/index.js'

const REMEDY = 'save it as UTF-8'

/** UTF-8, or what a byte order mark says. Whoever calls this names the file in its errors. */
export function decodeText(bytes: Uint8Array): string {
  let text: string
  try {
    text = decodeDocument(bytes, 'utf-8')
  } catch (cause) {
    throw cause instanceof EncodingError ? new Error(`${cause.problem}; ${REMEDY}`, { cause }) : cause
  }
  // UTF-16 without its mark, and UTF-32, pass for valid bytes.
  if (text.includes('\0')) throw new Error(`it holds NUL characters, so its encoding is not known; ${REMEDY}`)
  return text
}

function readWith(decode: (bytes: Uint8Array) => string, file: string): string {
  try {
    return decode(readFileSync(file))
  } catch (cause) {
    throw new ContractError(`cannot read the file: ${messageOf(cause)}`, { file }, { cause })
  }
}

export const readTextFile = (file: string): string => readWith(decodeText, file)

/** By its byte order mark or its declaration. The text is to be stored as UTF-8, and its declaration says so. */
export const readXmlFile = (file: string): string =>
  readWith((bytes) => withDeclaredEncoding(decodeDocument(bytes, undefined, new Warnings()), 'UTF-8'), file)
