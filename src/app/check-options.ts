import { refuseUnknownOptions } from '../base/index.js'
import { APP_OPTIONS, type AppOptions } from '../options/index.js'
import { checkOpenApiOptions } from '../rest/index.js'
import { LOG_LEVELS } from '../server/index.js'
import { checkAddressingOption } from '../soap/index.js'

const FLAGS = ['trustProxy', 'compression', 'mtom', 'explorer', 'routes', 'urlCalls', 'rawXml'] as const

/** The checks that need no contract. The parts of an app check their own options. */
export function checkAppOptions(options: AppOptions, known: readonly string[] = APP_OPTIONS): void {
  refuseUnknownOptions(options, known)
  if (![undefined, 'production', 'development'].includes(options.profile))
    throw new TypeError('profile must be production or development')
  if (options.logLevel !== undefined && !LOG_LEVELS.includes(options.logLevel))
    throw new TypeError(`logLevel must be one of ${LOG_LEVELS.join(', ')}`)
  const { logger } = options
  if (
    logger !== undefined &&
    !(['debug', 'info', 'warn', 'error'] as const).every((level) => typeof logger?.[level] === 'function')
  )
    throw new TypeError('logger must have the methods debug, info, warn and error')
  checkAddressingOption(options.addressing)
  if (options.openApi !== false) checkOpenApiOptions(options.openApi ?? {})
  for (const name of FLAGS) {
    if (![undefined, true, false].includes(options[name])) throw new TypeError(`${name} must be true or false`)
  }
}
