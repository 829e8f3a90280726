// A file stands in the arguments as a short mark, and its bytes stay in memory until they are sent.
import { signal } from '@preact/signals'
import type { Draft } from '../../protocol.js'

/** Finds marks in JSON text. */
export const FILE_MARK = /"(\[file [^"\\\]]+\])"/g
/** While the user types, a larger file is checked as if it had one byte. */
const MOST_CHECKED = 100_000

/** As base64, by mark. */
export const files = signal<ReadonlyMap<string, string>>(new Map())

/** Reads a file, and gives its mark. */
export async function attach(file: File): Promise<string> {
  const reader = new FileReader()
  await new Promise((done, fail) => {
    reader.onload = done
    reader.onerror = () => fail(new Error(`${file.name} cannot be read: ${reader.error?.message}`))
    reader.readAsDataURL(new Blob([file]))
  })
  const base64 = String(reader.result).split(',')[1] ?? ''
  const name = file.name.replace(/["\\\]\p{Cc}]/gu, '_')
  let mark = `[file ${name}]`
  for (let count = 2; (files.value.get(mark) ?? base64) !== base64; count++) mark = `[file ${name} (${count})]`
  files.value = new Map(files.value).set(mark, base64)
  return mark
}

/** The draft with the files' contents in place of their marks. */
export function withFiles(draft: Draft, purpose: 'send' | 'check' = 'send'): Draft {
  const args = draft.args.replace(FILE_MARK, (whole, mark: string) => {
    const base64 = files.peek().get(mark)
    if (base64 === undefined) return whole
    return `"${purpose === 'check' && base64.length > MOST_CHECKED ? 'AA==' : base64}"`
  })
  return { ...draft, args }
}
