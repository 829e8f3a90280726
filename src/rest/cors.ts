import { type HttpHeaders, headerOf, refuseUnknownOptions, varying } from '../base/index.js'

/** Which pages of other origins may call the routes from a browser. */
export interface CorsOptions {
  /** Such as `https://app.example.com`; `'*'` for all. */
  origins: '*' | string[]
  /** The request headers that a page may send. Default: any. */
  headers?: string[]
  /** The response headers that a page may read. Default: all that the answer has. */
  exposeHeaders?: string[]
  /** Lets a page send cookies, and credentials that the browser holds. Default: `false`. */
  credentials?: boolean
  /** Seconds for which a browser may keep a preflight's answer. Default: 600. */
  maxAge?: number
}

const isListOf = (value: unknown, fits: (item: string) => boolean): boolean =>
  Array.isArray(value) && value.every((item) => typeof item === 'string' && fits(item))

function check(options: CorsOptions): void {
  refuseUnknownOptions(options, ['origins', 'headers', 'exposeHeaders', 'credentials', 'maxAge'], 'cors.')
  const { origins, credentials = false, maxAge = 0 } = options
  if (origins !== '*' && !isListOf(origins, (one) => /^[a-z][a-z\d+.-]*:\/\/[^\s/*A-Z]+$/.test(one)))
    throw new TypeError(
      "cors.origins must be '*', or a list of origins such as https://example.com: in lower case, with no path",
    )
  if (typeof credentials !== 'boolean') throw new TypeError('cors.credentials must be true or false')
  if (origins === '*' && credentials)
    throw new TypeError("cors.credentials needs a list of origins: with '*', any page could act as its visitor")
  if (!Number.isInteger(maxAge) || maxAge < 0) throw new TypeError('cors.maxAge must be a whole number of seconds')
  for (const name of ['headers', 'exposeHeaders'] as const) {
    if (!isListOf(options[name] ?? [], (one) => /^[\w-]+$/.test(one)))
      throw new TypeError(`cors.${name} must be a list of header names`)
  }
}

export const isPreflight = (verb: string, headers: HttpHeaders): boolean =>
  verb === 'OPTIONS' && headers.origin !== undefined && headers['access-control-request-method'] !== undefined

/** The headers that tell a browser what a page of another origin may do. */
export class Cors {
  constructor(private readonly options: CorsOptions) {
    check(options)
  }

  allows(request: HttpHeaders): boolean {
    return this.options.origins === '*' || this.lists(request)
  }

  lists(request: HttpHeaders): boolean {
    const { origins } = this.options
    return origins !== '*' && origins.includes(headerOf(request, 'origin') ?? '')
  }

  preflight(request: HttpHeaders, verbs: string): HttpHeaders {
    if (!this.allows(request)) return {}
    const { headers, maxAge = 600 } = this.options
    const allowed = headers?.join(', ') ?? headerOf(request, 'access-control-request-headers')
    return {
      'access-control-allow-methods': verbs,
      ...(allowed && { 'access-control-allow-headers': allowed }),
      'access-control-max-age': String(maxAge),
    }
  }

  /** An answer's headers, with those of CORS added. */
  decorate(request: HttpHeaders, response: HttpHeaders): HttpHeaders {
    const { origins, credentials, exposeHeaders } = this.options
    const headers = origins === '*' ? { ...response } : varying(response, 'origin')
    if (!this.allows(request)) return headers
    const exposed =
      exposeHeaders ?? Object.keys(response).filter((name) => !/^(access-control-|content-type$)/.test(name))
    return {
      ...headers,
      'access-control-allow-origin': origins === '*' ? '*' : headerOf(request, 'origin'),
      ...(credentials && { 'access-control-allow-credentials': 'true' }),
      ...(exposed.length > 0 && { 'access-control-expose-headers': exposed.join(', ') }),
    }
  }
}
