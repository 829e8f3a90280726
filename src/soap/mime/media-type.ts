import { MIMEType } from 'node:util'

export interface MediaType {
  /** Such as `text/xml`; '' if the header is absent or broken. */
  readonly essence: string
  readonly parameters: ReadonlyMap<string, string>
}

const NONE: MediaType = { essence: '', parameters: new Map() }

// A peer sends the same header again and again.
let last = { header: '', parsed: NONE }

export function parseMediaType(header = ''): MediaType {
  if (header === last.header) return last.parsed
  try {
    const { essence, params } = new MIMEType(header)
    last = { header, parsed: { essence, parameters: new Map(params.entries()) } }
    return last.parsed
  } catch {
    return NONE
  }
}
