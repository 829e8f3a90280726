import { expect, it } from 'vitest'
import { ann } from '../security/parties.js'
import {
  BANK,
  CERTIFICATE,
  contextToken,
  contractWith,
  nest,
  SP_11,
  SP_12,
  serviceOf,
  transport,
  USER,
} from '../security/policies.js'
import { folderWith, output } from '../support/resources.js'

const keys = folderWith({ 'key.pem': ann.key, 'cert.pem': ann.cert })
const env = { ...process.env, POWERSHELL_TELEMETRY_OPTOUT: '1', POWERSHELL_UPDATECHECK: 'Off' }
const TO = '<sp:SignedParts><sp:Header Name="To" Namespace="http://www.w3.org/2005/08/addressing"/></sp:SignedParts>'
const PROOFS = {
  UserName: nest('SignedSupportingTokens', USER),
  Certificate: nest('EndorsingSupportingTokens', CERTIFICATE + TO),
}
const binding = transport({ suite: 'Basic256' })

// The client of .NET Core cannot itself write a renewal beside a certificate's signature, so that case has none.
it.concurrent.for([
  ['WSHttpBinding', 'UserName', SP_11, 'ann', ['SCT/Renew']],
  ['WS2007HttpBinding', 'UserName', SP_12, 'ann', ['SCT/Renew']],
  ['WS2007HttpBinding', 'Certificate', SP_12, 'CN=ann', []],
])(
  "WCF's %s with a %s holds a context at a service that follows its policy",
  async ([name, credential, namespace, caller, renewals]) => {
    const policy = binding + nest('EndorsingSupportingTokens', contextToken(binding + PROOFS[credential]))
    const steps = new Set()
    const onExchange = ({ request, response }) =>
      steps.add(response.status === 200 ? (/\/RST\/([\w/]+)/.exec(request.body)?.[1] ?? 'call') : 'fault')
    // By a clock that is behind, each key is due for renewal as soon as WCF gets it.
    const hasty = { now: () => Date.now() - 55_000, secureConversation: { ttl: 88_000 } }
    const contract = contractWith(policy, { namespace, version: '1.2' })
    const { endpoint, calls } = await serviceOf(
      contract,
      { ...BANK, ...(renewals[0] && hasty) },
      { isSecure: true, onExchange },
    )
    const script = `${import.meta.dirname}/security/conversation.ps1`
    expect(await output('pwsh', ['-NoProfile', '-File', script, name, credential, endpoint, keys], { env })).toBe('012')
    expect(steps).toEqual(new Set(['SCT', 'call', ...renewals, 'SCT/Cancel']))
    expect(new Set(calls.map(({ identity }) => identity.name))).toEqual(new Set([caller]))
  },
)
