const UNITS = ['KB', 'MB', 'GB']

/** Such as `6.2 MB`. */
export function sizeText(bytes: number): string {
  const power = Math.min(Math.floor(Math.log10(Math.max(bytes, 1)) / 3), UNITS.length)
  return power === 0 ? `${bytes} B` : `${(bytes / 1000 ** power).toFixed(1)} ${UNITS[power - 1]}`
}

/** The number of bytes that a text stands for. */
export const sizeOfBase64 = (base64: string): number =>
  (base64.length / 4) * 3 - (base64.endsWith('==') ? 2 : Number(base64.endsWith('=')))

/** Decodes base64. */
export function bytesOfBase64(base64: string): Uint8Array<ArrayBuffer> {
  const text = atob(base64)
  const bytes = new Uint8Array(text.length)
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at)
  return bytes
}

const EXTENSIONS = { JVBER: 'pdf', iVBOR: 'png', '/9j/': 'jpg', R0lGO: 'gif', UEsDB: 'zip', H4sI: 'gz', PD94b: 'xml' }

/** The file name's ending that the first bytes suggest. */
export const extensionOf = (base64: string): string =>
  Object.entries(EXTENSIONS).find(([start]) => base64.startsWith(start))?.[1] ?? 'bin'

/** Hands the user a file. Its type is never one that a browser would show as a page. */
export function download(name: string, content: BlobPart): void {
  const href = URL.createObjectURL(new Blob([content], { type: 'application/octet-stream' }))
  Object.assign(document.createElement('a'), { href, download: name }).click()
  setTimeout(() => URL.revokeObjectURL(href), 60_000)
}
