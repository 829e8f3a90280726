import { expect, it } from 'vitest'
import { createClient } from '../../src/entries/castile.js'
import { wsSecurity } from '../../src/entries/security.js'
import { authority } from '../support/certificates.js'
import { replying, wsdl } from '../support/contracts.js'

it('an empty reply does not pass for the signed answer to a call without a result', async () => {
  const contract = wsdl({ style: 'rpc', operations: { reset: { input: '', output: '' }, ring: { input: '' } } })
  const ws = await createClient(contract, {
    ...replying(''),
    security: wsSecurity({ verify: { trust: [authority().cert] } }),
  })
  await expect(ws.reset()).rejects.toThrow('the reply is empty')
  expect(await ws.ring()).toBeUndefined()
})
