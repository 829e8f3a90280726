import { ContractError, messageOf } from '../../base/index.js'
import { type Demand, inForce, type Need, type Operation, PolicyReader } from '../../contract/index.js'
import type { CallOptions } from '../../options/index.js'
import type { BoundPort } from '../bound-port.js'

/** One demand of a contract's policy, and whether the client's options meet it. */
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
  negotiate: [
    "auth: { type: 'negotiate' }, or 'ntlm' where the service allows that",
    ({ auth }) => auth?.type === 'negotiate' || auth?.type === 'ntlm',
  ],
  usernameToken: feature('usernameToken'),
  timestamp: feature('timestamp'),
  sign: feature('sign'),
  encrypt: feature('encrypt'),
  policy: feature('policy'),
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

/** Why `wsSecurity({ policy })` cannot call an operation, if it cannot. */
function problemOf(
  { contract, chosen }: BoundPort,
  { security }: CallOptions,
  operation: Operation,
): string | undefined {
  try {
    security?.follower?.securitiesOf(contract, chosen, 'client')(operation)
    return undefined
  } catch (error) {
    if (!(error instanceof ContractError)) throw error
    return messageOf(error)
  }
}

/** Where the policy is followed, a request meets all of WS-Security's demands or is not sent. */
function describeFollowed(demand: Demand, options: CallOptions, problem?: string): PolicyDescription {
  const described = describeDemand(demand, options)
  if (!demand.isWsSecurity || !described.option) return described
  const [option] = REMEDIES.policy
  return { ...described, option: problem ? `${option}, but ${problem}` : option, status: problem ? 'unmet' : 'met' }
}

export function describePolicy(port: BoundPort, options: CallOptions): PolicyDescription[] {
  const { contract, chosen } = port
  const follower = options.security?.follower
  const reader =
    follower?.readerFor(contract, chosen, 'client') ??
    new PolicyReader(contract, chosen, (demand) => describeDemand(demand, options).status !== 'unmet')
  const keyOf = ({ text, isOptional }: Demand): string => `${Boolean(isOptional)} ${text}`
  const { operations } = chosen.binding
  const ofPort = reader.ofPort()
  const ofOperations = operations.map((operation) => reader.ofOperation(operation))
  const counted = new Set(inForce([...ofPort, ...new Set(ofOperations.flat())]))
  const counts = (demand: Demand): boolean => counted.has(demand)
  const problems = operations.map((operation) => follower && problemOf(port, options, operation))
  // The single options cannot meet a policy that has any demand which only following it meets.
  const needsPolicy = [...counted].some(({ need, isOptional }) => need === 'policy' && !isOptional)
  const describe = (demand: Demand, problem?: string): PolicyDescription => {
    if (follower)
      return describeFollowed(
        demand,
        options,
        demand.isOptional && !follower.canMeet(demand, 'client') ? 'it lacks the credentials' : problem,
      )
    const entry = describeDemand(demand, options)
    return needsPolicy && demand.isWsSecurity && entry.status === 'unmet'
      ? { ...entry, option: REMEDIES.policy[0] }
      : entry
  }
  const described = new Map(
    ofPort.filter(counts).map((demand) => [keyOf(demand), describe(demand, problems.find(Boolean))]),
  )
  for (const [index, operation] of operations.entries()) {
    for (const demand of ofOperations[index].filter(counts)) {
      const known = described.get(keyOf(demand))
      const isWorse = known?.operations && problems[index]
      const entry =
        known && !isWorse ? known : { ...describe(demand, problems[index]), operations: known?.operations ?? [] }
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
  const firm = describePolicy(port, options).filter(({ optional }) => !optional)
  const unsupported = firm.filter(({ status }) => status === 'unsupported')
  const lacking = unsupported[0]
    ? unsupported
    : firm.filter(({ status, option }) => status === 'unmet' && option === REMEDIES.policy[0])
  if (lacking.length === 0) return
  const { service, binding } = port.chosen
  const demands = lacking.map(({ demand }) => demand.replace(/[\s\p{Cc}]+/gu, ' ')).join('; ')
  const what = unsupported[0] ? 'Castile cannot do' : 'only wsSecurity({ policy }) is sure to meet'
  const message = `The policy of ${service?.name ?? binding.name.local} demands what ${what}, so calls may be refused: ${demands}`
  if (!warned.has(message)) process.emitWarning(message, { code: 'CASTILE_POLICY' })
  warned.add(message)
}
