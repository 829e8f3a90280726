// Gives each operation of a port the security that its policy demands.
import { ContractError, memoize } from '../base/index.js'
import { type ChosenPort, type ContractModel, type Demand, type Operation, PolicyReader } from '../contract/index.js'
import { type MessageSecurity, type Opening, type PolicyFollower, securityOf } from '../soap/index.js'
import type { WsSecurityOptions } from './options.js'
import { profileOfPolicy } from './rules/from-policy.js'
import { type SecurityPolicy, securityPolicyOf } from './rules/policy.js'
import { coversBody, featuresOf, type Side } from './rules/rules.js'
import type { Settings } from './settings.js'
import type { Steps } from './steps.js'

type Securities = (operation: Operation) => MessageSecurity

export class Follower implements PolicyFollower {
  private readonly ofPort = memoize((_: ChosenPort): Partial<Record<Side, Securities>> => ({}))

  constructor(
    private readonly options: WsSecurityOptions,
    private readonly settings: Settings,
    private readonly steps: Steps,
  ) {}

  canMeet({ need, credential }: Demand, side: Side): boolean {
    const { credentials, lookup, verifyUser, party, peerCert, privateKey, trust } = this.settings
    const { issuedToken, tokens, saml } = this.options
    const given =
      side === 'client'
        ? { user: credentials, certificate: party, recipient: peerCert, assertion: issuedToken ?? tokens }
        : { user: lookup ?? verifyUser, certificate: trust.trust[0], recipient: privateKey, assertion: saml }
    return need !== undefined && (!credential || Boolean(given[credential]))
  }

  readerFor(contract: ContractModel, chosen: ChosenPort, side: Side): PolicyReader {
    return new PolicyReader(contract, chosen, (demand) => this.canMeet(demand, side), true)
  }

  securitiesOf(contract: ContractModel, chosen: ChosenPort, side: Side): Securities {
    const known = this.ofPort(chosen)
    known[side] ??= this.checked(contract, chosen, side)
    return known[side]
  }

  /** A server must meet the policy of every operation. A client fails only the calls that it cannot make, unless those are all. */
  private checked(contract: ContractModel, chosen: ChosenPort, side: Side): Securities {
    const reader = this.readerFor(contract, chosen, side)
    const policyOf = memoize((operation: Operation) =>
      securityPolicyOf(reader.assertionsOf(operation, 'input'), reader.assertionsOf(operation, 'output'), (demand) =>
        this.canMeet(demand, side),
      ),
    )
    const openings = new Map<string, Opening>()
    const securities = memoize((operation: Operation) => this.securityFor(policyOf(operation), side, openings))
    let [failure, hasPolicy]: [unknown, boolean] = [undefined, false]
    for (const operation of chosen.binding.operations) {
      try {
        securities(operation)
        hasPolicy ||= policyOf(operation) !== undefined
      } catch (error) {
        if (side === 'server') throw error
        failure ??= error
      }
      if (hasPolicy && side === 'client') break
    }
    if (hasPolicy) return securities
    const problem = `the binding ${chosen.binding.name.local} has no security policy, so wsSecurity needs other options than policy, such as usernameToken or sign`
    throw failure ?? new ContractError(problem, chosen.binding.node.place)
  }

  /** Operations whose requests have equal rules share one of `openings`, by which a server knows that they do. */
  private securityFor(policy: SecurityPolicy | undefined, side: Side, openings: Map<string, Opening>): MessageSecurity {
    const profile = profileOfPolicy(policy, side, this.settings, this.options)
    const key = JSON.stringify([profile.receiving, profile.conversation?.Issue])
    const opening = openings.get(key) ?? this.steps.opening(() => profile)
    openings.set(key, opening)
    const protecting = this.steps.protecting(() => profile)
    return securityOf(protecting, opening, { coversBody: coversBody(profile.sending), features: featuresOf(profile) })
  }
}
