// Each row does mostly one kind of work, and must spend at least what that work is worth.
import { expect, test, vi } from 'vitest'
import { Budget } from '../../src/base/budget.js'
import { DEFAULT_LIMITS } from '../../src/base/limits.js'
import { parseJson } from '../../src/codec/index.js'
import { Writing } from '../../src/codec/write/writing.js'
import { createClient } from '../../src/entries/castile.js'
import { checkSignature } from '../../src/security/dsig/verify.js'
import { canonicalXml } from '../../src/xml/canonical.js'
import { innerXml, splitElements, takeElement } from '../../src/xml/fragment.js'
import { ElementHandle } from '../../src/xml/handle.js'
import { readUntyped } from '../../src/xml/parse-xml.js'
import { XmlReader } from '../../src/xml/reader.js'
import { envelope, part, wsdl } from '../support/contracts.js'
import { answered } from '../support/sides.js'
import { box, LONG, post, times } from './contract.js'

const budget = () => new Budget(DEFAULT_LIMITS, 'server')
const open = (xml) => XmlReader.open(xml, {}, DEFAULT_LIMITS, budget())
const handle = (xml) => new ElementHandle(open(xml))
const inner = (xml) => innerXml(open(xml), open(xml).mark())
const canonical = (xml) => canonicalXml(open(xml), { inclusivePrefixes: new Set() })
const served = async (body, options?) => expect((await post(body, options)).status).toBe(200)
const referred = (content) => served(box('<r href="#a"/>', `<z id="a">${content}</z>`))
const SPACE = ' '.repeat(128_000)
const DEEP = times(100, (level) => `<r xmlns:n${level}="u">`)

function signatureWith(prefixList) {
  const exclusive = 'http://www.w3.org/2001/10/xml-exc-c14n#'
  const signature = handle(`<Signature xmlns="http://www.w3.org/2000/09/xmldsig#"><SignedInfo>
    <SignatureMethod Algorithm="http://www.w3.org/2001/04/xmldsig-more#rsa-sha256"/><CanonicalizationMethod Algorithm="${exclusive}">
    <InclusiveNamespaces xmlns="${exclusive}" PrefixList="${prefixList}"/></CanonicalizationMethod></SignedInfo></Signature>`)
  const acceptance = { families: ['rsa'], hashes: { signature: 'sha256', digest: 'sha256' }, keysOf: () => [] }
  expect(() => checkSignature(signature, acceptance)).toThrow('no SignatureValue')
}

async function headersUnderADeclaredName() {
  const message = part('box', 'element="t:box"')
  const outputHeader = '<soap:header message="t:H" part="h" use="literal"/>'
  const ws = await createClient(
    wsdl({
      schema: '<element name="box"><complexType/></element><element name="other" type="string"/>',
      top: `<w:message name="H">${part('h', 'element="t:other"')}</w:message>`,
      operations: { echo: { input: message, output: message, outputHeader } },
    }),
  )
  await answered(ws, envelope('<t:box/>', { header: `<p:h ${LONG}/>`.repeat(4) }))
}

function parseInValue(xml) {
  const writing = Object.assign(Object.create(Writing.prototype), { budget: budget() })
  writing.options = { limits: DEFAULT_LIMITS, wire: {} }
  writing.parse(xml, splitElements)
}

test.each([
  ['numbers of JSON that keep their digits', 960, () => parseJson(`[${'1.10,'.repeat(500)}1]`, DEFAULT_LIMITS)],
  [
    'dimensions of arrays that are alike',
    2910,
    () => served(box(`<e enc:arrayType="xsd:int[${','.repeat(99)}]"/>`.repeat(20))),
  ],
  ['dimensions of a position', 820, () => served(box(`<e enc:offset="[${'0,'.repeat(100)}0]"/>`))],
  ['entries of a Map', 1020, () => served(box(`<m>${times(500, (key) => `<item><key>${key}</key></item>`)}</m>`))],
  [
    'members of a Struct',
    1300,
    () => served(box(`<x xsi:type="enc:Struct">${times(100, (index) => `<a${index}/>`)}</x>`)),
  ],
  ['records that depart from their contract', 1860, () => served(box('<r><s xmlns=""/></r>'.repeat(500)))],
  ['warnings', 1970, () => served(box('<s xsi:type="Unknown"/>'.repeat(500)))],
  ['targets of references', 2400, () => served(box(times(200, (id) => `<s href="#${id}"/><s id="${id}"/>`)))],
  ['references', 1300, () => served(box('<s href="#a"/>'.repeat(500), '<z id="a"/>'))],
  ['objects of other attributes', 1740, () => served(box('<o a=""/>'.repeat(500)))],
  [
    'dates at a change of offset',
    1880,
    () => served(box('<d>2024-03-31T09:30:00</d>'.repeat(100)), { values: { zone: 'Europe/Paris' } }),
  ],
  ['white space that is read again', 2010, () => referred(`${SPACE}<t:r/>`)],
  ['white space in an end tag that is read again', 960, () => handle(`<a></a${SPACE}>`).end],
  ['plain elements that are read again', 2010, () => referred(`<t:s>a</t:s><t:r><t:s>${SPACE}</t:s></t:r>`)],
  ['a fragment in a value', 28, () => parseInValue('<a/>')],
  ['the text of a fragment in a value', 3860, () => parseInValue(`<a>${SPACE}</a>`)],
  ['a list of prefixes in a signature', 1160, () => signatureWith('a '.repeat(500))],
  ['the key of a header under a declared name', 1120, headersUnderADeclaredName],
  ['canonical tags', 480, () => canonical(`<a>${'<b/>'.repeat(500)}</a>`)],
  ['canonical declarations', 1080, () => canonical(`<a ${LONG}>${'<p:b/>'.repeat(4)}</a>`)],
  ['the sorting of attributes', 400, () => canonical(`<a ${LONG} p:a="" p:b=""/>`)],
  ['words that may be prefixes', 300, () => takeElement(open(`<a>${'a:b:'.repeat(500)}</a>`))],
  ['declarations for a fragment', 1080, () => inner(`<a ${LONG}><p:b/></a>`)],
  ['text beside fragments', 4800, () => inner(`<a>${SPACE}</a>`)],
  ['mixed content', 4, () => inner('<a/>')],
  ['children as handles', 241, () => [...handle(`<a>${'<b/>'.repeat(500)}</a>`).elements()]],
  ['new keys of attributes', 1240, () => readUntyped(open(`<a${times(100, (index) => ` a${index}=""`)}/>`))],
  ['new keys of children', 1240, () => readUntyped(open(`<a>${times(100, (index) => `<a${index}/>`)}</a>`))],
  [
    'the name of a type',
    283,
    () =>
      readUntyped(
        open(`<a ${LONG} xmlns:i="http://www.w3.org/2001/XMLSchema-instance" i:type="p:T"/>`),
        ({ namespace }) => namespace,
      ),
  ],
  ['QNames in nested scopes', 4770, () => served(box(`${DEEP}${'<q>a</q>'.repeat(500)}${'</r>'.repeat(100)}`))],
])('%s: at least %d units', async (_, least, work) => {
  const spend = vi.spyOn(Budget.prototype, 'spend')
  try {
    await work()
    expect(spend.mock.calls.reduce((sum, [units]) => sum + units, 0)).toBeGreaterThanOrEqual(least)
  } finally {
    spend.mockRestore()
  }
})
