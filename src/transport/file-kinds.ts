import { readFileSync } from 'node:fs'
import { resolve } from 'node:path'
import { isBytes, kindOf, messageOf, TEXT } from '../base/index.js'
import { decodeText } from './text-files.js'

/** Found in UTF-16 of either byte order. */
const WIDE_PEM_START = [...'-----BEGIN '].join('\0')

/** A redirection in Windows PowerShell writes PEM in UTF-16. Other files may be DER or PKCS #12, which are no text. */
export function readKeyFile(file: string): Buffer {
  const bytes = readFileSync(file)
  return bytes.includes(WIDE_PEM_START) ? Buffer.from(decodeText(bytes)) : bytes
}

function readKeyMaterial(text: string, folder: string): Buffer {
  if (text.includes('-----BEGIN ')) return Buffer.from(text)
  try {
    return readKeyFile(resolve(folder, text))
  } catch (error) {
    // The text is not shown: it may be a key that was meant as PEM.
    const { code } = error as NodeJS.ErrnoException
    throw new Error(`this is neither PEM text nor a file that can be read from ${folder} (${code ?? messageOf(error)})`)
  }
}

/** A key or a certificate. The config file gives PEM text, or the path of a file. */
export const KEY_MATERIAL = kindOf<string | Buffer>(
  'PEM text or bytes',
  (value) => typeof value === 'string' || isBytes(value),
  {
    json: TEXT.rules.json,
    fromText: readKeyMaterial,
  },
)

/** In the config file it starts from that file's folder. */
export const FILE_PATH = TEXT.with({ fromText: (path, folder) => resolve(folder, path) })
