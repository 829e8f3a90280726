// A contract with a member of each kind that is counted in its own way.
import { createClient } from '../../src/entries/castile.js'
import { boxWsdl, envelope } from '../support/contracts.js'
import { answered, complex, el, MANY, OPTIONAL, seq, served, simple } from '../support/sides.js'

export const times = (count, make) => Array.from({ length: count }, (_, index) => make(index)).join('')
const TYPES = {
  s: 'string',
  b: 'base64Binary',
  d: 'dateTime',
  q: 'QName',
  x: 'anyType',
  m: 'apache:Map',
  e: 'enc:Array',
  r: 't:Record',
  g: 't:Arrays',
  o: 't:Open',
  al: 't:All',
  li: 't:Numbers',
  u: 't:Either',
}
export const WSDL = boxWsdl(
  seq(...Object.entries(TYPES).map(([name, type]) => el(name, type, MANY))),
  [
    complex('Record', seq(el('s', 'string', OPTIONAL), el('r', 't:Record', OPTIONAL), el('q', 'QName', MANY))),
    complex('Arrays', seq(times(100, (index) => el(`a${index}`, 'int', MANY)))),
    complex('Open', `${seq(`<any ${MANY} processContents="lax"/>`)}<anyAttribute/>`),
    complex('All', `<all>${times(100, (index) => el(`a${index}`, 'string', OPTIONAL))}</all>`),
    simple('Numbers', '<list itemType="int"/>'),
    simple('Either', `<union memberTypes="${'int '.repeat(30)}string"/>`),
  ].join(''),
)
export const LONG = `xmlns:p="urn:${'u'.repeat(9000)}"`
export const box = (content, after = '', declarations = '') =>
  envelope(`<box xmlns="urn:test" ${declarations}>${content}</box>${after}`)

export const post = async (body, options = {}, type = 'text/xml') =>
  (await served(WSDL, () => ({}), { logLevel: 'silent', ...options })).post(body, { 'content-type': type })
export const read = async (body, options = {}, type = 'text/xml') =>
  answered(await createClient(WSDL, options), body, 200, { 'content-type': type })
