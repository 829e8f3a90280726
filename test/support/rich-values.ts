import fc from 'fast-check'
import { ENCODING } from './contracts.js'
import { complex, el, extension, MANY, NILLABLE, OPTIONAL, restricted, seq, simple } from './sides.js'

const encodedArray = (name, itemType) =>
  complex(
    name,
    `<complexContent><restriction base="enc:Array"><attribute ref="enc:arrayType" w:arrayType="${itemType}"/></restriction></complexContent>`,
  )

/** A type of every shape. */
export const RICH_TYPES = [
  `<import namespace="${ENCODING}"/>`,
  restricted('Code', 'token', '<pattern value="[A-Z]{2}"/>'),
  restricted('Small', 'int', '<maxInclusive value="9"/>'),
  restricted('Padded', 'int', '<pattern value="\\d{3}"/>'),
  simple('Names', '<list itemType="QName"/>'),
  simple('Either', '<union memberTypes="int boolean string"/>'),
  complex(
    'Money',
    '<simpleContent><extension base="decimal"><attribute name="unit" type="t:Code"/></extension></simpleContent>',
  ),
  complex('Base', `${seq(el('n', 'int'), el('f', 'string', 'fixed="F"'))}<attribute name="a" type="long"/>`),
  complex('Derived', extension('t:Base', seq(el('more', 'double', MANY)))),
  complex('Pick', `<choice>${el('x', 'int')}${seq(el('y'), el('z', 'int', MANY))}</choice>`),
  complex('Mixed', `<choice maxOccurs="3">${el('p', 'int')}${el('q')}</choice>`),
  complex(
    'Open',
    `${seq(el('k', 'int', OPTIONAL), '<any namespace="##other" processContents="lax" minOccurs="0"/>')}<anyAttribute/>`,
  ),
  complex('ArrayOfInt', seq(el('int', 'int', `minOccurs="0" maxOccurs="2" ${NILLABLE}`))),
  complex(
    'MapOfInt',
    seq(
      `<element name="entry" ${MANY}><complexType>${seq(el('key'), el('value', 'int', OPTIONAL))}</complexType></element>`,
    ),
  ),
  encodedArray('Ints', 'xsd:int[]'),
  encodedArray('Grid', 'xsd:int[,]'),
].join('')

/** By member: its type, more attributes, and JSON values of which some do not fit. */
const MEMBERS = {
  text: ['string', '', ['a\r\n <&', '', '\0', 5]],
  usual: ['string', 'default="usual"', ['', 'x']],
  code: ['t:Code', '', [' AB ', 'abc']],
  padded: ['t:Padded', '', [7, '012', 1234]],
  long: ['long', NILLABLE, [5, '9007199254740993', null, 1.5]],
  count: ['int', '', [1, '2', null, { $type: 'Small', $value: 3 }, { $type: 'Small', $value: 30 }, true]],
  when: ['dateTime', '', ['2024-05-17T09:30:00+02:00', '2024-05-17T09:30:00', 'soon']],
  bytes: ['base64Binary', '', ['AQID', '', '*']],
  hex: ['hexBinary', '', ['AQID']],
  names: ['t:Names', '', [[], ['a', '{urn:x}b'], 'a']],
  either: ['t:Either', '', [1, '1', true, 'x']],
  money: [
    't:Money',
    NILLABLE,
    ['1.50', { $value: 2, unit: 'EU' }, { unit: 'EU' }, { $value: null }, null, { unit: 'x' }],
  ],
  base: [
    't:Base',
    NILLABLE,
    [
      { n: 1, a: '5' },
      { $type: 'Derived', n: 1, more: [1.5, 'INF'] },
      { $type: 'Derived', n: 1 },
      { $value: null, a: 1 },
      { n: 1, f: 'G' },
      {},
      { n: 1, nn: 2 },
      { $type: 'Pick' },
    ],
  ],
  pick: ['t:Pick', '', [{ x: 1 }, { y: 'y' }, { y: 'y', z: [1] }, { x: 1, y: 'y' }, {}]],
  mixed: ['t:Mixed', '', [{ p: [1, 2], q: ['q'], $order: ['p', 'q', 'p'] }, { q: ['q'] }, { p: [1, 2, 3, 4] }]],
  open: ['t:Open', '', [{ k: 1, $any: ['<a xmlns="urn:x">1</a>'] }, { $attributes: { b: '1' } }, { $any: ['<a'] }]],
  list: ['t:ArrayOfInt', '', [[], [1, null], [1, 2, 3], 1]],
  map: ['t:MapOfInt', '', [{}, { a: 1, $type: 2, b: undefined }, { a: null }, { a: 'x' }]],
  ints: ['t:Ints', '', [[], [1, null], ['x']]],
  grid: [
    't:Grid',
    '',
    [
      [],
      [
        [1, 2],
        [3, 4],
      ],
      [[1], [2, 3]],
    ],
  ],
  loose: [
    'anyType',
    NILLABLE,
    [
      '',
      1.5,
      true,
      null,
      [1, ['x']],
      { a: { b: 1 } },
      { $type: 'xsd:int', $value: 5 },
      { $type: 'xsd:hexBinary', $value: 'AQID' },
      { $type: 'Base', n: 1 },
      { $type: 'ArrayOfInt', $value: [1] },
      { $xml: '<a/>' },
      { $type: 'xsd:int', x: 1 },
    ],
  ],
}

export const RICH_CONTENT = seq(
  ...Object.entries(MEMBERS).map(([name, [type, more]]) => el(name, type, `${OPTIONAL} ${more}`)),
)

/** A few members at a time, so that most objects fit. */
export const richValue = fc
  .uniqueArray(
    fc.constantFrom(...Object.entries(MEMBERS).flatMap(([name, [, , values]]) => values.map((value) => [name, value]))),
    {
      minLength: 1,
      maxLength: 2,
      selector: ([name]) => name,
    },
  )
  .map(Object.fromEntries)
