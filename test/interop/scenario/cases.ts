const ada = { name: 'Ada', address: { street: '1 Quay', city: 'Hull' }, tags: ['one'] }
const zoe = { name: 'Zoë', address: { street: '2 Mill', city: 'Köln' }, tags: ['x', 'y'] }

/** For each topic, the values that each operation of `Echo` must bring back unchanged. */
export const CASES = {
  text: {
    echoString: ['plain', '', '  padded  ', '007', '<a href="x">&amp; ]]></a>', 'Zoë Ж 漢', 'two\nlines\tand a tab'],
  },
  emoji: { echoString: ['😀'] },
  numbers: {
    echoBoolean: [true, false],
    echoInt: [0, -2147483648, 2147483647],
    echoFloat: [1.5, -0.25, 16777216],
    echoDouble: [0.1, -1.5e300, 2.5e-300, 0.30000000000000004, Infinity, -Infinity, Number.NaN],
  },
  long: { echoLong: [7n, 9007199254740993n, -(2n ** 63n), 2n ** 63n - 1n] },
  decimal: { echoDecimal: ['19.95', '-0.00000025', '12345678901234567890.123'] },
  dates: {
    echoDateTime: [new Date('2024-02-29T23:59:59.123Z'), new Date('1969-07-20T20:17:00Z')],
    echoDate: ['2024-02-29', '1900-01-01'],
  },
  binary: { echoBinary: [Buffer.from([0]), Buffer.from(Array.from({ length: 256 }, (_, byte) => byte))] },
  nil: {
    echoNullable: [
      { text: null, count: null },
      { text: 'x', count: 0 },
    ],
  },
  arrays: { echoInts: [[], [1], [1, 2, 3]], echoPeople: [[], [ada], [ada, zoe]] },
  nesting: { echoPerson: [ada, zoe] },
  inheritance: {
    echoDog: [{ name: 'Rex', tricks: 3 }],
    echoAnimal: [{ name: 'Tom' }, { $type: 'Dog', name: 'Rex', tricks: 3 }],
  },
  enums: { echoColour: ['red', 'blue'] },
  maps: { echoCounts: [{ one: 1 }, { one: 1, 'two words': 2 }] },
}

/** `reserve('K-1')` throws the declared fault with this detail. */
export const FAULT = { sku: 'K-1', left: 3 }

/** The request has a SOAP header `Trace` with this text in the service's namespace, and so has the reply. */
export const TRACE = 'trace-é-1'

export const TOPICS = [...Object.keys(CASES), 'headers', 'faults']
