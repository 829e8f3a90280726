import { pageAddress, withQuery } from './address.js'

/** An operation of a port. Without `port`, it is of the default one. */
export interface Target {
  port?: string
  id?: string
}

/** The server has answered, but not with success. */
export class StatusError extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message.trim().slice(0, 2000) || `HTTP ${status}`)
  }
}

/** Gives a successful response, or throws an error whose message can be shown. */
export async function fetchOk(address: string, init?: RequestInit): Promise<Response> {
  const response = await fetch(address, init).catch((error: unknown) => {
    throw init?.signal?.aborted ? error : new Error(`The server at ${location.host} does not answer. Is it running?`)
  })
  if (!response.ok) throw new StatusError(response.status, await response.text())
  return response
}

/** What a step takes beside its target. */
export interface Asking extends Pick<RequestInit, 'signal' | 'credentials'> {
  query?: [string, string][]
  headers?: Record<string, string>
  /** Is posted as JSON, unless it is bytes. */
  body?: object
}

/** Runs one of the steps behind the page. */
export async function ask<Answer>(step: string, { port, id }: Target, asking: Asking = {}): Promise<Answer> {
  const { query = [], body, headers, ...init } = asking
  const named = Object.entries({ explorer: step, port, id }).filter((pair): pair is [string, string] =>
    Boolean(pair[1]),
  )
  const isBytes = body instanceof ArrayBuffer
  const post = body && {
    method: 'POST',
    headers: { ...headers, 'content-type': isBytes ? 'application/octet-stream' : 'application/json' },
    body: isBytes ? body : JSON.stringify(body),
  }
  return (await fetchOk(withQuery(pageAddress, [...named, ...query]), { ...init, ...post })).json()
}
