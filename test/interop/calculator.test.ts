import soap from 'soap'
import { beforeAll, expect, it } from 'vitest'
import { CLI, output, startProgram } from '../support/resources.js'

let wsdl
beforeAll(async () => {
  wsdl = `${(await startProgram(process.execPath, [CLI, 'serve', '--port', '0'])).url}/Calculator?wsdl`
})

it('npm soap calls the example service', async () => {
  const client = await soap.createClientAsync(wsdl)
  expect((await client.addAsync({ a: 5, b: 10 }))[0]).toEqual({ return: 15 })
  expect((await client.getUsersAsync({ limit: 2 }))[0].return.item.map(({ id }) => id)).toEqual(['1', '2'])
})

it('zeep calls the example service', async () => {
  const script =
    'import sys, zeep; s = zeep.Client(sys.argv[1]).service; print(s.add(5, 10), [u.id for u in s.getUsers(2)])'
  expect(await output('/usr/bin/python3', ['-c', script, wsdl])).toBe("15.0 ['1', '2']\n")
})
