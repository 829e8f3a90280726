import { describe, expect, it } from 'vitest'
import { createClient } from '../../src/entries/castile.js'
import { publish } from '../../src/entries/server.js'
import { box, boxWsdl, XSD } from '../support/contracts.js'
import { listening } from '../support/resources.js'

const SIGNATURE = `<Signature xmlns="http://www.w3.org/2000/09/xmldsig#"><SignatureValue>AAAA\r\nBBBB&#13;</SignatureValue></Signature>`
const ODD = `<!-- soap: n: t: --><![CDATA[a & b]]>&#x41;&apos; São\r😀<?keep this?>`
const DOCUMENTS = {
  'a default namespace': `<bill xmlns='urn:tax' b = "1"  a="&#9;">\r\n\t<data>${ODD}<e/><e></e ></data>${SIGNATURE}</bill>`,
  prefixes: `<x:bill xmlns:x="urn:tax">\r\n<x:data xmlns:xsi="${XSD}-instance" xsi:nil="true"/>${ODD}${SIGNATURE}</x:bill>`,
}
const ANY = '<sequence><any processContents="lax"/></sequence>'
const CARRIERS = {
  $any: [ANY, (xml) => ({ $any: [xml] })],
  text: ['<sequence><element name="v" type="string"/></sequence><attribute name="a"/>', (v) => ({ v })],
  base64: [
    '<sequence><element name="v" type="base64Binary"/></sequence><attribute name="a"/>',
    (xml) => ({ v: Buffer.from(xml) }),
  ],
}

describe.each(Object.entries(CARRIERS))('as %s', (_, [content, carrying]) => {
  it.each([{}, { prefixes: { 'urn:test': '' } }])('a signed document stays the same with %o', async (wire) => {
    const wsdl = boxWsdl(content)
    let received
    const echo = (args) => {
      received = args
      return args
    }
    const app = await publish({ wsdl, handlers: { echo } }, { wire })
    const ws = await createClient(wsdl, { wire, endpoint: `${await listening(app)}${app.services[0].path}` })
    for (const xml of Object.values(DOCUMENTS)) {
      expect(await ws.echo(carrying(xml))).toEqual(carrying(xml))
      expect(received).toEqual(carrying(xml))
    }
  })
})

it('takes no declaration from a reply that it does not need', async () => {
  const { read } = await box(ANY)
  for (const xml of Object.values(DOCUMENTS)) expect(await read(xml)).toEqual({ $any: [xml] })
})

it.each([
  ['<x:a xmlns:x="urn:x"><t:b/>', 'xmlns:t="urn:test"'],
  ['<x:a xmlns:x="urn:x"><b/>', 'xmlns="urn:test"'],
  ['<x:a xmlns:x="urn:x"><x:b>t:Name</x:b>', 'xmlns:t="urn:test"'],
  ['<x:a xmlns:x="urn:x"><x:b c="t:Name"/>', 'xmlns:t="urn:test"'],
  [`<x:a xmlns:x="urn:x" xmlns:i="${XSD}-instance"><x:b i:type="Name"/>`, 'xmlns="urn:test"'],
])('%s still gets the declaration that it needs', async (start, declaration) => {
  expect((await (await box(ANY)).read(`${start}${SIGNATURE}</x:a>`)).$any[0]).toContain(declaration)
})

it('a request that is only a wildcard takes one argument', async () => {
  const { ws } = await box(ANY)
  expect(ws.$describe().operations[0]).toMatchObject({
    parameters: [{ name: '$any', type: 'xml[]', optional: false }],
    result: '{ $any }',
  })
  const echoing = ws.$with({ transport: ({ body }) => ({ status: 200, body }) })
  expect(await echoing.echo([DOCUMENTS.prefixes])).toEqual({ $any: [DOCUMENTS.prefixes] })
})
