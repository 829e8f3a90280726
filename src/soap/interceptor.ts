import { callback, type HttpHeaders, type Kind, listOf } from '../base/index.js'

/** One call, as an interceptor sees it on either side. */
export interface Call {
  operation: string
  /** Always by name. */
  args: Record<string, unknown>
  endpoint: string
  /** HTTP headers, with names in lower case. */
  headers: HttpHeaders
  soapHeaders: Record<string, unknown>
}

/** Wraps a call. `next` gives the result; it takes a changed call, and may be called again or not at all. */
export type Interceptor<Seen extends Call = Call> = (call: Seen, next: (call?: Seen) => Promise<unknown>) => unknown

/** The first interceptor is the outermost. */
export function intercept<Seen extends Call>(
  interceptors: readonly Interceptor<Seen>[],
  call: Seen,
  last: (call: Seen) => unknown,
  index = 0,
): unknown {
  if (index === interceptors.length) return last(call)
  return interceptors[index](call, async (changed = call) => intercept(interceptors, changed, last, index + 1))
}

export const interceptorsOf = <Seen extends Call>(): Kind<Interceptor<Seen>[]> =>
  listOf(callback<Interceptor<Seen>>(), 'an array of functions')
