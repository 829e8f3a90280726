import { readFileSync, writeFileSync } from 'node:fs'
import { beforeAll, describe, expect, it } from 'vitest'
import { signXml, verifyXml } from '../../src/entries/security.js'
import { assertionOf, holding, issuer, SAML } from '../security/assertions.js'
import { ann, keysOf } from '../security/parties.js'
import { contractWith, serviceOf } from '../security/policies.js'
import { folderWith, output, run } from '../support/resources.js'

const MORE = 'http://www.w3.org/2001/04/xmldsig-more#'
const FORMS = {
  exclusive: 'http://www.w3.org/2001/10/xml-exc-c14n#',
  inclusive: 'http://www.w3.org/TR/2001/REC-xml-c14n-20010315',
}
const IDS = ['--id-attr:ID', 'Assertion', '--id-attr:AssertionID', 'Assertion', '--id-attr:Id', 'data']
const cwd = folderWith({ 'rsa.key': issuer.key, 'rsa.pem': issuer.cert })
const pem = (name) => readFileSync(`${cwd}/${name}`, 'utf8')

const template = (form, method, uri) =>
  `<d:Signature xmlns:d="http://www.w3.org/2000/09/xmldsig#"><d:SignedInfo><d:CanonicalizationMethod Algorithm="${FORMS[form]}"/>
  <d:SignatureMethod Algorithm="${MORE}${method}-sha256"/><d:Reference URI="${uri}"><d:Transforms>
  <d:Transform Algorithm="http://www.w3.org/2000/09/xmldsig#enveloped-signature"/><d:Transform Algorithm="${FORMS[form]}"/></d:Transforms>
  <d:DigestMethod Algorithm="http://www.w3.org/2001/04/xmlenc#sha256"/><d:DigestValue/></d:Reference></d:SignedInfo>
  <d:SignatureValue/><d:KeyInfo><d:X509Data/></d:KeyInfo></d:Signature>`

function xmlsec(xml, ...args) {
  writeFileSync(`${cwd}/in.xml`, xml)
  return run('xmlsec1', [...args, ...IDS, 'in.xml'], { cwd })
}
const signedByXmlsec = async (xml, key = 'rsa') =>
  (await xmlsec(xml, '--sign', '--privkey-pem', `${key}.key,${key}.pem`)).stdout

beforeAll(() =>
  output(
    'openssl',
    'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=ec -keyout ecdsa.key -out ecdsa.pem'.split(
      ' ',
    ),
    { cwd },
  ),
)

describe.each(['1.1', '2.0'])('an assertion of SAML %s that xmlsec1 has signed', (version) => {
  it.each([
    ['as a bearer token', '', {}],
    [
      'from the holder of its key',
      holding(ann),
      { sign: keysOf(ann, { keyReference: 'samlAssertion', parts: ['body', 'timestamp', 'samlAssertion'] }) },
    ],
  ])('is taken %s, until it is changed', async (_, keyInfo, own) => {
    const assertion = await signedByXmlsec(
      assertionOf(version, { keyInfo, signature: template('exclusive', 'rsa', '#') }),
    )
    const { client, calls } = await serviceOf(contractWith(''), { saml: SAML })
    await (await client({ ...own, tokens: [assertion] })).echo('x')
    expect(calls).toMatchObject([
      { assertion: { subject: 'ann@corp', attributes: { 'urn:claims/role': ['staff', 'Zoë & Co'] } } },
    ])
    await expect((await client({ ...own, tokens: [assertion.replace('staff', 'admin')] })).echo('x')).rejects.toThrow(
      'was invalid',
    )
  })
})

describe.each(['rsa', 'ecdsa'])('xmlsec1 and we verify the %s signatures of each other', (family) => {
  const bill = (signature = '') =>
    `<?a  b ?><!-- c --><bill xmlns="urn:tax" xmlns:z="urn:z" xml:lang="pt"><part xml:space="preserve"><data Id="b1">São\r\n<e z:k="1"/></data>${signature}</part></bill>\n<?d?>`
  const [key, cert] = [`${family}.key`, `${family}.pem`]

  it.each(
    Object.keys(FORMS).flatMap((form) => [
      [form, 'data'],
      [form, undefined],
    ]),
  )('in the %s form, over %s', async (canonicalization, element) => {
    const ours = await signXml(bill(), { key: pem(key), cert: pem(cert), element, canonicalization })
    const verdict = async (xml) =>
      (await xmlsec(xml, '--verify', '--enabled-key-data', 'key-name', '--pubkey-cert-pem', cert)).status
    expect([await verdict(ours), await verdict(ours.replace('São', 'Sao'))]).toEqual([0, 1])
    const theirs = await signedByXmlsec(bill(template(canonicalization, family, element ? '#b1' : '')), family)
    expect((await verifyXml(theirs, { trust: [pem(cert)] })).xml).toContain('São')
  })
})
