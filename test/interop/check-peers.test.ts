import { join } from 'node:path'
import { expect, it } from 'vitest'
import { boxWsdl } from '../support/contracts.js'
import { castile, folderWith } from '../support/resources.js'

it('all three stacks call a mock of our own contract', async () => {
  const folder = folderWith()
  await castile(['wsdl', 'services/Calculator.ts', '-o', folder])
  const { status, stdout } = await castile(['check', join(folder, 'Calculator.wsdl'), '--peers'])
  for (const peer of ['npm soap', 'zeep', 'PHP']) expect(stdout).toMatch(new RegExp(`${peer} +works +3 of 3`))
  expect(status).toBe(0)
})

it('names a stack that cannot use a contract', async () => {
  const text = boxWsdl('<sequence><element name="v" type="t:Nowhere"/></sequence>')
  const { stdout } = await castile(['check', join(folderWith({ 'a.wsdl': text }), 'a.wsdl'), '--peers', '--json'])
  expect(JSON.parse(stdout).peers.find(({ peer }) => peer === 'zeep')).toMatchObject({
    status: 'fails',
    problem: expect.stringContaining('Nowhere'),
  })
})
