import { unlessContractError } from '../base/index.js'
import { inForce, PolicyReader } from '../contract/index.js'
import type { AppOptions } from '../options/index.js'
import { createLogger, type PublishedService } from '../server/index.js'

function securityDemandsOf({ contract, chosen }: PublishedService): string[] {
  const reader = new PolicyReader(contract, chosen, ({ isWsSecurity }) => !isWsSecurity)
  const demands = [reader.ofPort(), ...chosen.binding.operations.map((one) => reader.ofOperation(one))].flat()
  const firm = inForce(demands).filter(({ isWsSecurity, isOptional }) => isWsSecurity && !isOptional)
  return [...new Set(firm.map(({ text }) => text))]
}

/** Only a warning, since a gateway in front of the service may see to the policy. A policy that is to be followed, and cannot be, throws. */
export function warnOfUnenforcedPolicy(service: PublishedService, options: AppOptions): void {
  for (const { chosen } of service.routers.values())
    options.security?.follower?.securitiesOf(service.contract, chosen, 'server')
  const demands = options.security ? [] : (unlessContractError(() => securityDemandsOf(service)) ?? [])
  if (demands.length === 0) return
  createLogger(options).warn(
    { service: service.name, demands },
    "the WSDL's policy demands WS-Security, but calls are taken without it; give the option security",
  )
}
