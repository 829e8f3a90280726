import { join } from 'node:path'
import { publish } from 'castile/server'
import { beforeAll, expect, it } from 'vitest'
import { listening, memoryLogger } from '../support/resources.js'
import { runAxisClient } from './clients/stacks.js'

const file = (name) => join(import.meta.dirname, 'coldfusion', name)

// The Java client comes from the component's old WSDL, and never sees ours.
let seen
beforeAll(async () => {
  const url = await listening(await publish(file('Orders.ts'), { logger: memoryLogger() }))
  const args = ['OldCaller', `${url}/shop/Orders.cfc`]
  const printed = await runAxisClient(file('Orders.wsdl'), [file('OldCaller.java')], args)
  seen = Object.fromEntries([...printed.matchAll(/^(.*?)=(.*)$/gm)].map((match) => match.slice(1)))
})

it('an old caller sends and gets a struct', () => {
  expect(seen.struct).toBe(
    '{AGE=Double 41.0, FAX=null, GREETING=String Hello, Zoë, HOME={CITY=String Köln}, NAME=String Zoë, ' +
      'NEXT_AGE=Double 42.0, TAGS=[String a, Boolean true]}',
  )
})

it('an old caller sends and gets a query', () => {
  const columns = '[String ID, String AMOUNT, String PLACED, String CITY]'
  expect(seen.query).toBe(
    `${columns} [[String B-2, Double 20.5, Calendar 2024-02-29T12:00:00Z, String Köln], ` +
      '[String C-3, Double 100.0, Calendar 2024-03-01T00:00:00Z, null]]',
  )
  expect(seen.emptyQuery).toBe(`${columns} []`)
  expect(seen.total).toBe('125.5')
})

it('an old caller sends and gets an array', () => {
  expect(seen.array).toBe('[[Boolean false], null, Double 1.5, String 007]')
  expect(seen.emptyArray).toBe('[]')
})

it('an old caller catches each failure as a CFCInvocationException', () => {
  expect(seen['A-1']).toBe('cancelled')
  expect(seen['Z-9']).toBe('No order Z-9')
  expect(seen.crash).toMatch(/^Internal error/)
})
