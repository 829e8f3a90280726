import { messageOf, suggestion } from '../base/index.js'
import type { WarmUpOptions } from '../options/index.js'
import { type Core, loggable } from '../server/index.js'

type Invoke = (service: string, operation: string, args?: object) => Promise<unknown>

function check(options: WarmUpOptions, { services }: Core): void {
  const known = services.flatMap(({ names, operationNames }) =>
    names.flatMap((name) => [...operationNames].map((operation) => `${name}.${operation}`)),
  )
  for (const [index, call] of options.calls.entries()) {
    const name = `${call.service}.${call.operation}`
    if (!known.includes(name))
      throw new TypeError(`warmUp.calls[${index}] names ${name}, which is no operation${suggestion(name, known)}`)
  }
}

async function run({ calls }: WarmUpOptions, invoke: Invoke): Promise<void> {
  for (const { service, operation, args } of calls) {
    await invoke(service, operation, args).catch((cause: unknown) => {
      throw new Error(`The warm-up call ${service}.${operation} failed: ${messageOf(cause)}`, { cause })
    })
  }
}

/** Starts the warm-up calls. Wrong options throw at once; a failed call rejects, and leaves the app unready. */
export function warmUp(core: Core, invoke: Invoke): Promise<void> {
  const options = core.options.warmUp
  if (!options) return Promise.resolve()
  check(options, core)
  const ready = core.readiness.waitFor(run(options, invoke))
  ready.catch((error: unknown) => core.log.error({ error: loggable(error) }, 'warm-up failed'))
  return ready
}
