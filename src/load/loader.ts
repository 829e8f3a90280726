// Fetches the documents of a contract, and decides what each may import. One from the web, or given as text, reads no
// file unless `rewriteUrl` names it. Credentials go only to the origin of the WSDL, or else of the endpoint.
import { existsSync, readFileSync, statSync } from 'node:fs'
import { dirname, posix, resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import {
  ContractError,
  type HttpRequest,
  headerOf,
  type Limits,
  messageOf,
  overLimit,
  shownUrl,
  spellingsOf,
  TransportError,
  Warnings,
  withExchange,
} from '../base/index.js'
import { type Fetched, type Loader, wsdlHint } from '../contract/index.js'
import { type LoadOptions, rewrittenUrl } from '../options/index.js'
import { parseMediaType } from '../soap/index.js'
import {
  addCredentials,
  BASE_HEADERS,
  checkAuth,
  checkPlatform,
  credentialsHint,
  type Deadline,
  type HttpOptions,
  isTransient,
  privateHeaders,
  publicOptions,
  RecordedExchange,
  readResponse,
  retrying,
  senderFor,
  shownStart,
  withheldHint,
  withSession,
} from '../transport/index.js'

/** The location of a WSDL that was given as text. */
export const TEXT_LOCATION = 'WSDL text'

export const isUrl = (location: string): boolean => /^https?:\/\//i.test(location)

/** Where a contract starts: one location, and the texts that were given for it and its imports. */
export interface ContractEntry {
  readonly entry: string
  readonly texts?: ReadonlyMap<string, string | Uint8Array>
}

/** Loads from given texts, files and the web. */
export class DocumentLoader implements Loader {
  private readonly options: LoadOptions & { endpoint?: string }
  /** Those that `rewriteUrl` has named, and what they import. A WSDL that was given as text reads no others. */
  private readonly chosenFiles = new Set<string>()

  constructor(
    private readonly origin: ContractEntry,
    options: LoadOptions,
    private readonly limits: Limits,
    private readonly deadline: Deadline,
  ) {
    checkPlatform(options)
    checkAuth(options)
    this.options = withSession(options)
  }

  resolve(written: string, base: string): string {
    const { texts } = this.origin
    const reference = written.replaceAll('\\', '/')
    if (texts) {
      const relative = isUrl(base) ? new URL(reference, base).href : posix.join(posix.dirname(base), reference)
      const given = [relative, written, unescapePath(relative)].find((key) => texts.has(key))
      if (given) return given
    }
    if (isUrl(reference) || isUrl(base)) {
      const { href } = new URL(reference, isUrl(base) ? base : undefined)
      if (!isUrl(href)) throw new Error('a contract from the web cannot import a local file')
      const rewritten = rewrittenUrl(href, this.options)
      if (isUrl(rewritten)) return rewritten
      const file = /^file:/i.test(rewritten) ? fileURLToPath(rewritten) : rewritten
      this.chosenFiles.add(file)
      return file
    }
    if (texts && !this.chosenFiles.has(base)) return posix.join(posix.dirname(base), reference)
    const file = fileAt(reference, base)
    this.chosenFiles.add(file)
    return file
  }

  async load(location: string): Promise<Fetched> {
    const { texts } = this.origin
    const content = texts?.get(location)
    if (content !== undefined) return { content }
    if (isUrl(location)) return this.fetch(location)
    if (texts && !this.chosenFiles.has(location))
      throw new ContractError(
        `a ${this.origin.entry === TEXT_LOCATION ? 'WSDL' : 'schema'} given as text reads no files; pass { text, imports } with this one among the imports`,
      )
    return this.readFile(location)
  }

  private readFile(file: string): Fetched {
    const stats = statSync(file, { throwIfNoEntry: false })
    if (!stats) {
      const hint = /\?wsdl$/i.test(file) ? '; a URL starts with http:// or https://' : ''
      throw new ContractError(`there is no such file${hint}`, { file })
    }
    if (!stats.isFile()) throw new ContractError('this is not a file', { file })
    if (stats.size > this.limits.replyBytes)
      throw new ContractError(overLimit('its size', 'replyBytes', this.limits), { file })
    try {
      // Parsing blocks for far longer than reading does, and many small reads are faster so.
      return { content: readFileSync(file) }
    } catch (cause) {
      throw new ContractError(`this cannot be read: ${messageOf(cause)}`, { file }, { cause })
    }
  }

  private isHome(url: string): boolean {
    const { entry } = this.origin
    const home = isUrl(entry) ? entry : this.options.endpoint
    return home !== undefined && URL.canParse(home) && new URL(home).origin === new URL(url).origin
  }

  private async fetch(url: string): Promise<Fetched> {
    const options = this.isHome(url) ? this.options : publicOptions(this.options)
    const attempt = (): Promise<Fetched> => this.fetchOnce(url, options)
    return options.retry ? retrying(attempt, options.retry, isTransient, this.deadline) : attempt()
  }

  private async fetchOnce(url: string, options: HttpOptions): Promise<Fetched> {
    const headers = { ...BASE_HEADERS, ...privateHeaders(options) }
    const request: HttpRequest = { method: 'GET', url, headers, body: Buffer.alloc(0) }
    const exchange = new RecordedExchange(request)
    await addCredentials(request, options)
    // After a redirect, the exchange has the URL that was reached.
    const withheld = (isTlsFailure: boolean): string | undefined =>
      this.isHome(request.url) ? undefined : withheldHint(this.options, isTlsFailure)
    const spellings = spellingsOf(Object.keys(options.headers ?? {}))
    const open = await senderFor(options)({ ...request, spellings, deadline: this.deadline, exchange }).catch(
      (error: unknown) => {
        if (error instanceof TransportError && (error.code === 'tls' || error.code === 'reset'))
          error.message += withheld(true) ?? ''
        throw error
      },
    )
    const response = await readResponse(open, request.url, this.limits, new Warnings())
    const { status, headers: replyHeaders, body } = response
    const { essence, parameters } = parseMediaType(headerOf(replyHeaders, 'content-type'))
    if (status < 200 || status > 299) {
      const page = essence === 'text/html' ? ' and an HTML page' : ''
      const hint =
        ((status === 401 || status === 403) && withheld(false)) ||
        credentialsHint(response) ||
        (url === this.origin.entry ? wsdlHint(url) : '')
      const error = new TransportError(`${shownUrl(url)} answers with HTTP ${status}${page}${hint}`, {
        status,
        body: shownStart(body, request),
      })
      throw withExchange(error, Object.assign(exchange, { response }))
    }
    return { content: body, charset: parameters.get('charset'), location: request.url }
  }
}

function fileAt(reference: string, base: string): string {
  if (/^file:\/\/(localhost)?\//i.test(reference)) return fileURLToPath(reference)
  const path = resolve(dirname(base), reference)
  return existsSync(path) ? path : resolve(dirname(base), unescapePath(reference))
}

function unescapePath(path: string): string {
  return path.replace(/(%[\da-f]{2})+/gi, (escaped) => Buffer.from(escaped.replaceAll('%', ''), 'hex').toString())
}
