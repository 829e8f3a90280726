import { expect, it } from 'vitest'
import { createClient } from '../../src/entries/castile.js'
import { boxWsdl, envelope } from '../support/contracts.js'
import { answered } from '../support/sides.js'

it("an undeclared header's value holds its own attributes, not the envelope's", async () => {
  const marks = 's:actor="http://schemas.xmlsoap.org/soap/actor/next" s:mustUnderstand="0" xsi:type="enc:string"'
  const header = `<t:Plain ${marks}>a</t:Plain><t:Own ${marks} type="x">b</t:Own>`
  const { soapHeaders } = await answered(await createClient(boxWsdl('')), envelope('<t:box/>', { header }))
  expect(soapHeaders).toEqual({ Plain: 'a', Own: { $value: 'b', '@type': 'x' } })
})
