import { expect, it } from 'vitest'
import { loadServiceClass } from '../../../src/build/load-class.js'
import { extractServices, generateWsdl } from '../../../src/entries/build.js'
import { check } from '../../../src/entries/testing.js'
import { castile } from '../../support/resources.js'
import { writeProject } from '../project.js'
import { expanded, served } from './serving.js'

const STACKS = ['asmx', 'wcf', 'jaxws', 'axis2']
const folder = writeProject({
  'Shop.ts': `interface User { name: string | null; age: number | null; roles: string[] }
    class Pet { name = 'Rex' }
    class Dog extends Pet { tricks = 2 }
    interface GetUserResponse { user: User }
    ${['plain', ...STACKS]
      .map(
        (compat) => `
      /** @service { name: '${compat}', namespace: 'urn:s'${compat === 'plain' ? '' : `, compat: '${compat}'`} } */
      export class ${compat} {
        /** @remote */ echo(user: User): User { return user }
        /** @remote */ getUser(): GetUserResponse { throw 0 }
        /** @remote */ adopt(like?: Dog): Pet { return new Dog() }
      }`,
      )
      .join('')}`,
})
const services = Object.fromEntries(extractServices(folder).map((service) => [service.name, service]))
const serve = async (name, options?) =>
  served(
    { wsdl: generateWsdl(services[name]), service: new (await loadServiceClass(services[name]))() },
    undefined,
    options,
  )

const CONTRACTS = '{http://schemas.datacontract.org/2004/07/}'
const ARRAYS = '{http://schemas.microsoft.com/2003/10/Serialization/Arrays}'

it.each([
  [
    'asmx',
    '/asmx.asmx',
    'urn:s/echo',
    '<{urn:s}echoResult><{urn:s}age xsi:nil="true"/><{urn:s}roles><{urn:s}string>a</></></>',
  ],
  [
    'wcf',
    '/wcf.svc',
    'urn:s/Iwcf/echo',
    `<{urn:s}echoResult><${CONTRACTS}age xsi:nil="true"/><${CONTRACTS}name xsi:nil="true"/><${CONTRACTS}roles><${ARRAYS}string>a</></></>`,
  ],
  ['jaxws', '/jaxws', '', '<return><roles>a</></>'],
  [
    'axis2',
    '/axis2',
    'urn:echo',
    '<{urn:s}return><{urn:s/xsd}age xsi:nil="true"/><{urn:s/xsd}name xsi:nil="true"/><{urn:s/xsd}roles>a</></>',
  ],
])('%s has its path, action and shapes', async (compat, path, action, xml) => {
  const { app, ws } = await serve(compat)
  const user = { name: null, age: null, roles: ['a'] }
  const { result, exchange } = await ws.$invoke('echo', { user })
  expect(result).toEqual(user)
  expect([app.services[0].path, exchange.request.headers.soapaction]).toEqual([path, `"${action}"`])
  expect(expanded(exchange.response)).toBe(`<{urn:s}echoResponse>${xml}</>`)
})

it('jaxws calls a parameter arg0, and takes its written name too', async () => {
  const { ws } = await serve('jaxws', { strict: false })
  for (const name of ['arg0', 'user']) {
    const { result } = await ws.$send('echo', `<s:echo xmlns:s="urn:s"><${name}><name>Ada</name></${name}></s:echo>`)
    expect(result).toEqual({ name: 'Ada', age: null, roles: [] })
  }
})

it('jaxws knows an instance by its class, though its type has a small letter', async () => {
  expect(await (await serve('jaxws')).ws.adopt()).toEqual({ $type: 'dog', name: 'Rex', tricks: 2 })
})

it('warns of names that wsimport refuses, unless they are kept apart', async () => {
  expect(await check(generateWsdl(services.plain))).toMatchObject([{ rule: 'java-name', isWarning: true }])
  for (const service of [{ ...services.plain, distinctNames: true }, ...STACKS.map((name) => services[name])])
    expect(await check(generateWsdl(service))).toEqual([])
  const out = writeProject({})
  const built = await castile(['wsdl', folder, '-o', out])
  expect([built.status, built.stderr.match(/^Warning: in \w+/gm)]).toEqual([0, ['Warning: in plain']])
  const checked = await castile(['check', `${out}/plain.wsdl`])
  expect([checked.status, checked.stdout]).toEqual([0, expect.stringContaining('warning: java-name')])
})
