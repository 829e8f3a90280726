import type { HostedRequest } from '../messages.js'

const stepsOf = (prefix: string): string[] => prefix.split('/').filter(Boolean)

/** A prefix with a slash before it and none after it; '' for the root. */
export const normalPrefix = (prefix: string): string =>
  stepsOf(prefix)
    .map((step) => `/${step}`)
    .join('')

/** Moves as many steps as `prefix` has from the request's path to its prefix, in the caller's own spelling. */
export function belowPrefix(request: HostedRequest, prefix: string): HostedRequest {
  const taken = request.path.split('/', stepsOf(prefix).length + 1).join('/')
  return { ...request, prefix: request.prefix + taken, path: request.path.slice(taken.length) || '/' }
}
