import { type Demand, inForce, type Need, PolicyReader } from '../../contract/index.js'
import type { CallOptions } from '../../options/index.js'
import type { BoundPort } from '../bound-port.js'

export interface PolicyDescription {
  /** In plain words. */
  demand: string
  /** The option that meets it, if one does. */
  option?: string
  /** `unmet` lacks its option, `unsupported` has none, and `unknown` is an assertion that Castile does not know. */
  status: 'met' | 'unmet' | 'unsupported' | 'unknown'
  optional: boolean
  /** Absent where it holds for all. */
  operations?: string[]
}

type Remedy = [option: string, isGiven: (options: CallOptions) => boolean]

const feature = (name: string): Remedy => [
  `security: wsSecurity({ ${name} })`,
  ({ security }) => security?.features.includes(name) ?? false,
]
const authentication = (type: string): Remedy => [
  `auth: { type: '${type}', username, password }`,
  ({ auth, username }) => (auth?.type ?? (username === undefined ? undefined : 'basic')) === type,
]

const REMEDIES: Record<Exclude<Need, 'nothing'>, Remedy> = {
  addressing: ['addressing (on by itself)', ({ addressing }) => addressing !== false],
  mtom: ['mtom (on by itself)', ({ mtom }) => mtom !== false],
  https: ['endpoint: an https URL', ({ endpoint }) => /^https:/i.test(endpoint ?? '')],
  clientCertificate: ['tls: { key, cert }', ({ tls }) => Boolean(tls?.cert ?? tls?.pfx ?? tls?.secureContext)],
  basic: authentication('basic'),
  digest: authentication('digest'),
  ntlm: authentication('ntlm'),
  usernameToken: feature('usernameToken'),
  timestamp: feature('timestamp'),
  sign: feature('sign'),
  encrypt: feature('encrypt'),
}

function describeDemand({ text, need, setting, isOptional = false }: Demand, options: CallOptions): PolicyDescription {
  const base = { demand: text, optional: isOptional }
  if (!need || need === 'nothing') return { ...base, status: need ? 'unknown' : 'unsupported' }
  const [option, isGiven] = REMEDIES[need]
  if (!setting) return { ...base, option, status: isGiven(options) ? 'met' : 'unmet' }
  const [name, ...values] = setting
  const isSet = options.security?.settings?.[name]?.some((value) => values.includes(value))
  // What is off by default is worth naming only once it is on.
  const goesUnsaid = values[0] === 'false' && (isSet || !isGiven(options))
  return {
    ...base,
    option: goesUnsaid ? option : `${option}, with ${values[0]} for ${name}`,
    status: isGiven(options) && isSet ? 'met' : 'unmet',
  }
}

export function describePolicy({ contract, chosen }: BoundPort, options: CallOptions): PolicyDescription[] {
  const reader = new PolicyReader(contract, chosen, (demand) => describeDemand(demand, options).status !== 'unmet')
  const keyOf = ({ text, isOptional }: Demand): string => `${Boolean(isOptional)} ${text}`
  const { operations } = chosen.binding
  const ofPort = reader.ofPort()
  const ofOperations = operations.map((operation) => reader.ofOperation(operation))
  const counted = new Set(inForce([...ofPort, ...new Set(ofOperations.flat())]))
  const counts = (demand: Demand): boolean => counted.has(demand)
  const described = new Map(ofPort.filter(counts).map((demand) => [keyOf(demand), describeDemand(demand, options)]))
  for (const [index, operation] of operations.entries()) {
    for (const demand of ofOperations[index].filter(counts)) {
      const entry = described.get(keyOf(demand)) ?? { ...describeDemand(demand, options), operations: [] }
      entry.operations?.push(operation.name)
      described.set(keyOf(demand), entry)
    }
  }
  for (const entry of described.values()) if (entry.operations?.length === operations.length) delete entry.operations
  return [...described.values()]
}

const warned = new Set<string>()

/** Only a warning, since many services accept less than their policy states. */
export function warnOfUnsupportedPolicy(port: BoundPort, options: CallOptions): void {
  const unsupported = describePolicy(port, options).filter(
    ({ status, optional }) => status === 'unsupported' && !optional,
  )
  if (unsupported.length === 0) return
  const { service, binding } = port.chosen
  const demands = unsupported.map(({ demand }) => demand.replace(/[\s\p{Cc}]+/gu, ' ')).join('; ')
  const message = `The policy of ${service?.name ?? binding.name.local} demands what Castile cannot do, so calls may be refused: ${demands}`
  if (!warned.has(message)) process.emitWarning(message, { code: 'CASTILE_POLICY' })
  warned.add(message)
}
