import { expect, test } from 'vitest'
import { hideInXml } from '../../src/base/secrets.js'
import { createClient } from '../../src/entries/castile.js'
import { boxWsdl, envelope, replying } from '../support/contracts.js'

test.each([
  ['<Password><Value>S</Value></Password><a>x</a>', '<Password><Value>[hidden]</Value></Password><a>x</a>'],
  [
    '<p:Credentials id="S" xmlns:p="u">\n <a b="S>" xsi:type="t"/>S<p:Credentials/>S</p:Credentials>x',
    '<p:Credentials id="[hidden]" xmlns:p="u">\n <a b="[hidden]" xsi:type="t"/>[hidden]<p:Credentials/>[hidden]</p:Credentials>x',
  ],
  ['<pwd>\n <![CDATA[</pwd>S]]><!-- </pwd>S -->\n</pwd>x', '<pwd>[hidden]</pwd>x'],
  ['<token value="S"/>x', '<token value="[hidden]"/>x'],
  ['<clé:secretÉ>S</clé:secretÉ>', '<clé:secretÉ>[hidden]</clé:secretÉ>'],
  ['<secret><a>S is cut', '<secret><a>[hidden]'],
  ['<a><![CDATA[<pwd>S</pwd>]]></a>', '<a><![CDATA[<pwd>[hidden]</pwd>]]></a>'],
  ['<key>pwd</key><value><a>S</a></value>', '<key>pwd</key><value><a>[hidden]</a></value>'],
  ['<key>name</key><value><a>x</a></value>', '<key>name</key><value><a>x</a></value>'],
])('hides all that %j holds', (xml, shown) => expect(hideInXml(xml)).toBe(shown))

test('a recording keeps the children of an element such as getSessionResponse', () => {
  expect(hideInXml('<getSessionResponse><name>Ann</name><token>S</token></getSessionResponse>', true)).toBe(
    '<getSessionResponse><name>Ann</name><token>[hidden]</token></getSessionResponse>',
  )
})

test.each(['<', '<a ', '<value>', '<a "', '<![CDATA[', '<value><![CDATA[', '<!--<value>', ' a', 'a:'])(
  'ends on a page of nothing but %j',
  (piece) => expect(hideInXml(piece.repeat(100_000)).length).toBeGreaterThan(0),
)

test('toText hides the key of an HTTP header, also where the reply repeats it', async () => {
  const headers = { 'Ocp-Apim-Subscription-Key': 'S3CRETVALUE' }
  const reply = envelope('<t:box><a>S3CRETVALUE</a></t:box>')
  const ws = await createClient(boxWsdl('<sequence/>'), { headers, ...replying(reply) })
  expect((await ws.$invoke('echo', {})).exchange.toText()).not.toContain('S3CRET')
})
