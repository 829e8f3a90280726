import { expect, it } from 'vitest'
import { compilePattern } from '../../src/schema/pattern.js'
import { complex, el, expectMapping, OPTIONAL, restricted, seq, sides } from '../support/sides.js'

it.each([
  ['a|bc', 'bc', 'abc'],
  ['\\d{2}', '١٢', '123'],
  ['\\i\\c*', 'a-1', '1a'],
  ['\\w+', 'é1', 'a b'],
  ['[^\\s,]+', 'ab', 'a,b'],
  ['[^a]{2}', 'bc', 'ba'],
  ['[\\S ]+', 'a b', 'a\tb'],
  ['[a-z-[aeiou]]+', 'xyz', 'xaz'],
  ['[+-]?[(&&)/-]', '-&', 'a'],
  ['\\p{Lu}\\P{Lu}', 'Ab', 'AB'],
  ['\\p{IsBasicLatin}+', 'abc', 'é'],
  ['.', '😀', '\n'],
  ['$\\d+', '$5', '5'],
  ['a^b', 'a^b', 'ab'],
  ['^\\d+$', '5', '^5$'],
  ['^a$|^b$', 'b', 'ab'],
  ['^a\\$', '^a$', 'a'],
])('the pattern %s takes %j, but not %j', (pattern, good, bad) => {
  expect([good, bad].map((text) => compilePattern(pattern).test(text))).toEqual([true, false])
})

it.each([
  ['string', 'length', 2, '😀a', 'abc'],
  ['token', 'maxLength', 3, ' a  b ', 'abcd'],
  ['hexBinary', 'minLength', 2, 'FFFF', 'FF'],
  ['NMTOKENS', 'maxLength', 2, 'aaa bbb', 'a b c'],
  ['decimal', 'totalDigits', 3, '012.30', '12.34'],
  ['decimal', 'fractionDigits', 1, '1.50', '1.55'],
  ['decimal', 'enumeration', '1.0', '1', '2'],
  ['long', 'maxInclusive', '9007199254740992', '9007199254740992', '9007199254740993'],
  ['double', 'minExclusive', 0, '1e-9', 'NaN'],
  ['date', 'maxExclusive', '2024-01-01', '2023-12-31', '2024-01-01'],
  ['duration', 'minInclusive', 'PT1H', 'PT60M', 'PT59M'],
  ['int', 'pattern', '\\d{3}', '007', '1234'],
])('a %s with %s %s takes %j, but not %j', async (base, facet, limit, good, bad) => {
  const schema = restricted('Base', base, `<${facet} value="${limit}"/>`) + restricted('Derived', 't:Base', '')
  const { read, receive, write } = await sides(seq(el('v', 't:Derived')), { schema })
  const value = await receive(`<v>${good}</v>`)
  expect(await receive(await write(value))).toEqual(value)
  await expect(receive(`<v>${bad}</v>`)).rejects.toThrow('v: expected')
  await expect(write(await read(`<v>${bad}</v>`))).rejects.toMatchObject({ path: 'v' })
})

it('expands groups, and lets a restriction drop elements and attributes', async () => {
  const schema = `<group name="G">${seq(el('a', 'int'))}</group>
    <attributeGroup name="A"><attribute name="x" type="int"/><attribute name="y" type="int"/></attributeGroup>
    ${complex('Wide', `${seq('<group ref="t:G"/>', el('b', 'int', OPTIONAL))}<attributeGroup ref="t:A"/>`)}
    ${complex('Narrow', '<complexContent><restriction base="t:Wide"><group ref="t:G"/><attribute name="y" use="prohibited"/></restriction></complexContent>')}`
  const both = await sides(seq(el('v', 't:Narrow')), { schema })
  await expectMapping(both, '<v x="1"><a>2</a></v>', { v: { x: 1, a: 2 } })
  for (const key of ['b', 'y'])
    await expect(both.write({ v: { a: 1, [key]: 1 } })).rejects.toMatchObject({ path: `v.${key}` })
})

it.each([
  ['##other', 'urn:x', 'urn:test'],
  ['##targetNamespace', 'urn:test', 'urn:x'],
  ['##local urn:y', '', 'urn:x'],
])('a wildcard for %s admits %j, but not %j', async (namespace, good, bad) => {
  const { read } = await sides(seq(`<any namespace="${namespace}"/>`), { strict: true })
  expect((await read(`<x xmlns="${good}"/>`)).$any).toHaveLength(1)
  await expect(read(`<x xmlns="${bad}"/>`)).rejects.toMatchObject({ path: 'x' })
})

it.each(['http://www.w3.org/1999/XMLSchema', 'http://www.w3.org/2000/10/XMLSchema'])('reads %s', async (namespace) => {
  const old = complex('Old', seq(el('at', 'timeInstant'), el('any', 'ur-type'), el('none', 'int')))
  const types = `<schema xmlns="${namespace}" targetNamespace="urn:old">${old}</schema>`
  const { read } = await sides(seq(el('v', 'o:Old', 'xmlns:o="urn:old"')), { types })
  const xml = `<v xmlns:d="${namespace}" xmlns:i="${namespace}-instance"><at>1970-01-01T00:00:00Z</at><any i:type="d:int">1</any><none i:null="1"/></v>`
  expect(await read(xml)).toEqual({ v: { at: new Date(0), any: 1, none: null } })
})
