export type HttpHeaders = Record<string, string | string[] | undefined>

export interface HttpRequest {
  method: string
  url: string
  headers: HttpHeaders
  body: Buffer
}

export interface HttpResponse {
  status: number
  headers: HttpHeaders
  body: Buffer
}

/** What went over the wire in one call. */
export interface Exchange {
  readonly request: HttpRequest
  /** Absent if no reply came. */
  readonly response?: HttpResponse
  /** Both messages as text for a log or a bug report, with secrets hidden. */
  toText(): string
}

export function headerOf(headers: HttpHeaders, lowerCaseName: string): string | undefined {
  const value = headers[lowerCaseName]
  return Array.isArray(value) ? value.join(', ') : value
}

/** A response's headers, which now say that it depends on one more header of the request. */
export const varying = (headers: HttpHeaders, name: string): HttpHeaders => ({
  ...headers,
  vary: [headers.vary ?? [], name].flat().join(', '),
})

export function lowerCaseKeys<Value>(headers: Record<string, Value> = {}): Record<string, Value> {
  return Object.fromEntries(Object.entries(headers).map(([name, value]) => [name.toLowerCase(), value]))
}

export const isHeaderName = (name: string): boolean => /^[\w!#$%&'*+.^`|~-]+$/.test(name)
export const isHeaderValue = (value: string): boolean => !/[^\t\x20-\x7e\x80-\xff]/.test(value)
