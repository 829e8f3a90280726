// Stands in for transport/built-in.ts.
import type { ClientOptions } from '../../options/index.js'
import { sendWithFetch, socketOptionIn } from '../../transport/index.js'
import { needsNode } from './needs-node.js'

export { sendWithFetch as sendBuiltIn }

export function checkPlatform(options: ClientOptions): void {
  const { auth } = options
  const option =
    socketOptionIn(options) ??
    (['security', 'cookies', 'telemetry'] as const).find((name) => options[name]) ??
    (auth && auth.type !== 'basic' && auth.type !== 'bearer' && `auth.type ${auth.type}`)
  if (option) throw needsNode(`The option ${option}`)
}
