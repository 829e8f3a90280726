import { type HttpHeaders, headerOf, varying, withDefaults } from '../base/index.js'
import { CORS_OPTIONS, type CorsOptions } from '../options/index.js'

export const isPreflight = (verb: string, headers: HttpHeaders): boolean =>
  verb === 'OPTIONS' && headers.origin !== undefined && headers['access-control-request-method'] !== undefined

/** The headers that tell a browser what a page of another origin may do. */
export class Cors {
  constructor(private readonly options: CorsOptions) {
    if (options.origins === '*' && options.credentials)
      throw new TypeError("cors.credentials needs a list of origins: with '*', any page could act as its visitor")
  }

  allows(request: HttpHeaders): boolean {
    const { origins } = this.options
    return origins === '*' || origins.includes(headerOf(request, 'origin') ?? '')
  }

  preflight(request: HttpHeaders, verbs: string): HttpHeaders {
    if (!this.allows(request)) return {}
    const { headers, maxAge } = withDefaults(CORS_OPTIONS, this.options)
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
