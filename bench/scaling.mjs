// Processor time at ten times the input. Linear work gives about 10, and quadratic work 100.
import assert from 'node:assert/strict'
import { createClient } from 'castile'
import { publish } from 'castile/server'
import { element, HANDLERS, OPERATIONS, rowAt, rowFields, times, wrapped, wsdlOf } from './contract.mjs'
import { cpuOf, median, report } from './measure.mjs'

const ALLOWED_RATIO = 25
const app = await publish({ wsdl: wsdlOf(), handlers: HANDLERS })
const echo = (rows, after) => {
  const body = Buffer.from(wrapped('echoRows', rows, after))
  return async () => assert.equal((await app.handle({ method: 'POST', url: '/Bench', body })).status, 200)
}
const row = (id, attributes = '') => `<row${attributes}>${rowFields(rowAt(id))}</row>`

const WORK = {
  rows: [3000, (count) => echo(times(count, row))],
  'attributes on each of 300 rows': [
    50,
    (count) =>
      echo(
        times(300, (id) =>
          row(
            id,
            times(count, (n) => ` a${n}="x"`),
          ),
        ),
      ),
  ],
  references: [
    3000,
    (count) =>
      echo(
        times(count, (id) => `<row href="#r${id}"/>`),
        times(count, (id) => `<multiRef xmlns="urn:bench" id="r${id}">${rowFields(rowAt(id))}</multiRef>`),
      ),
  ],
  'schema types': [
    1000,
    (count) => {
      const types = times(
        count,
        (n) => `<xsd:complexType name="T${n}"><xsd:sequence>${element('v', 'int')}</xsd:sequence></xsd:complexType>`,
      )
      const wsdl = wsdlOf({ ...OPERATIONS, all: [times(count, (n) => element(`e${n}`, `tns:T${n}`)), ''] }, types)
      const args = Object.fromEntries(Array.from({ length: count }, (_, n) => [`e${n}`, { v: n }]))
      return async () =>
        assert((await (await createClient(wsdl)).$request('all', args)).body.includes(`>${count - 1}<`))
    },
  ],
}

for (const [name, [count, prepare]] of Object.entries(WORK)) {
  const [small, large] = [prepare(count), prepare(count * 10)]
  const ratios = []
  await large()
  for (let round = 0; round < 5; round++) {
    const tenSmall = await cpuOf(async () => {
      for (let run = 0; run < 10; run++) await small()
    })
    ratios.push((10 * (await cpuOf(large))) / tenSmall)
  }
  report(`${name}, ${count} to ${count * 10}: ${median(ratios).toFixed(1)}x the time`, median(ratios) < ALLOWED_RATIO)
}
