// The page as `castile ui`: on any contract, with this program as the caller.
import { randomBytes } from 'node:crypto'
import { messageOf } from '../../base/index.js'
import { OWN_JSON_LIMITS } from '../../codec/index.js'
import type { ConfigChoice } from '../../load/index.js'
import type { ClientOptions } from '../../options/index.js'
import {
  type CallContext,
  Core,
  type HostedRequest,
  HttpError,
  type Listening,
  listen,
  type PlainResponse,
  queryParameter,
} from '../../server/index.js'
import { dataResponse, pageResponse } from '../page.js'
import { PageRequest, runStep, SHARED_STEPS } from '../steps.js'
import { call } from './call.js'
import { OfferedContract } from './contracts.js'
import { admit } from './guard.js'

/** The browser stores edits by origin, so the port stays the same from run to run where it can. */
const USUAL_PORT = 8765
const STEPS = { ...SHARED_STEPS, call }
/** A draft holds its files as base64. */
const LIMITS = { ...OWN_JSON_LIMITS, requestBytes: 256 * 1024 * 1024 }

/** What `castile ui` was told on its command line. */
export interface UiOptions {
  /** URLs, files, or names of clients in the config file. */
  sources: readonly string[]
  /** What the flags give, over each client's own options. */
  clientOptions: ClientOptions & ConfigChoice
  /** Loads the contracts before it listens, so that a wrong one is an error at once. */
  loadsAtStart: boolean
  port?: number
}

async function answer(
  contracts: readonly OfferedContract[],
  request: HostedRequest,
  context: CallContext,
  pathKey: (path: string) => string,
): Promise<PlainResponse> {
  const settings = { host: 'ui', hasRoot: true, hasJournal: false } as const
  if (request.path === '/') {
    const services = contracts.map(({ name, shownSource }) => ({ name, path: `/${name}`, summary: shownSource }))
    return pageResponse({ ...settings, depth: 0, services })
  }
  const offered = contracts.find(({ name }) => pathKey(request.path) === `/${name}`)
  if (!offered) throw new HttpError(404, 'There is no contract at this path')
  const step = queryParameter(request, 'explorer')
  if (step === undefined) return pageResponse({ ...settings, depth: 1 })
  const bench = await offered.bench().catch((error: unknown) => {
    throw new HttpError(502, `${offered.name} cannot be loaded: ${messageOf(error)}`)
  })
  return dataResponse(await runStep(STEPS, step, new PageRequest(bench, request, context, LIMITS)))
}

/**
 * Serves the workbench on loopback. Its `url` holds the token that every request needs.
 *
 * @example
 * const { url, close } = await startUi({ sources: ['Partner.wsdl'], clientOptions: {}, loadsAtStart: true })
 */
export async function startUi(options: UiOptions): Promise<Pick<Listening, 'url' | 'close'>> {
  const contracts: OfferedContract[] = []
  for (const source of options.sources) contracts.push(new OfferedContract(source, options.clientOptions, contracts))
  if (options.loadsAtStart) await Promise.all(contracts.map((contract) => contract.bench()))
  const token = randomBytes(24).toString('base64url')
  const core = new Core([], { profile: 'development', logLevel: 'error', health: false, limits: LIMITS })
  core.mount([
    (request) =>
      core.runGuarded('contract', undefined, request, (context) => {
        admit(request, token)
        return answer(contracts, request, context, (path) => core.pathKey(path))
      }),
  ])
  const listenOn = (port: number) => listen(core, { port, host: '127.0.0.1', closeTimeout: 0 })
  const { url, close } = await listenOn(options.port ?? USUAL_PORT).catch((error: NodeJS.ErrnoException) => {
    if (options.port === undefined && error.code === 'EADDRINUSE') return listenOn(0)
    throw error
  })
  const path = contracts.length === 1 ? encodeURIComponent(contracts[0].name) : ''
  return { url: `${url}/${path}?token=${token}`, close }
}
