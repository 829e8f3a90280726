import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { PathTemplate } from '../../src/contract/routes/path-template.js'
import { parseRoute } from '../../src/contract/routes/route.js'
import { compilePattern } from '../../src/schema/pattern.js'
import { Automaton } from '../../src/schema/regex/automaton.js'
import { compileMatcher } from '../../src/schema/regex/matcher.js'
import { reserve } from '../../src/schema/regex/memory.js'

const LONG = 100_000
const MAIL = String.raw`[0-9a-zA-Z]([-.\w]*[0-9a-zA-Z])*@([0-9a-zA-Z][-\w]*[0-9a-zA-Z]\.)+[a-zA-Z]{2,9}`
const a = (count) => 'a'.repeat(count)

/** Empties the automata's shared cache, and says later whether it has been full since. */
function watchCache() {
  let hasOverflowed = false
  reserve({ forget() {} }, Number.MAX_SAFE_INTEGER)
  reserve({ forget: () => (hasOverflowed = true) }, 0)
  return () => hasOverflowed
}

describe('a pattern of XML Schema', () => {
  const takes = (pattern, ...texts) => texts.map((text) => compilePattern(pattern).test(text))

  it.each([
    ['[^@]+@[^.]+(\\.[^.]+)+', 'a@b.c', 'a@b..'],
    ['([^,]+,)+', 'a,b,', ',,'],
    ['(.-)+', 'a-b-', '\n-'],
    ['(\\S+ )+', 'a b ', '  '],
    ['([^/]+/){2}[^/]+', 'a/b/c', 'a///c'],
    ['([^a-c-[x]]!)+', 'd!e!', 'x!'],
    [`${'(?!x)'.repeat(40)}([^a]b)+`, 'cbcb', 'ab'],
  ])('keeps a negated class negated in a repeated group: %s', (pattern, good, bad) => {
    expect(takes(pattern, good, bad)).toEqual([true, false])
  })

  it.each([
    [MAIL, `${a(LONG)}@bc.de`, a(LONG)],
    ['([A-Za-z]+ ?)*', a(LONG), `${a(LONG)}!`],
    ['(a|aa)+', a(LONG), `${a(LONG)}b`],
    ['(.*a){20}', a(LONG), `${a(LONG)}b`],
    ['([\\p{L}\\d]{1,4000} ?)*', 'é'.repeat(LONG), `${'é'.repeat(LONG)}!`],
    ['([a-z]{1,100} ?){1,100}', a(10_000), a(10_001)],
    ['(a?){1000000000}', a(100), 'b'],
    ['(?=(a+)+b)(?!(a*)*c).*', `${a(LONG)}b`, a(LONG)],
    ['(a+)+(?<!(a|aa)+b)b', `${a(LONG)}b`, a(LONG)],
  ])('gives an answer where backtracking would not: %s', (pattern, good, bad) => {
    expect(takes(pattern, good, bad)).toEqual([true, false])
  })

  it('counts a long run exactly', () => {
    expect(takes('.{200,4000}', a(199), a(200), '😀'.repeat(4000), a(4001))).toEqual([false, true, true, false])
    expect(takes('.{1,300}bc?', `${a(300)}b`, `${a(100)}bc`, `${a(301)}b`)).toEqual([true, true, false])
    expect(takes('(a{100}b){2}', `${a(100)}b`.repeat(2), `${a(100)}b${a(99)}b`)).toEqual([true, false])
  })

  it('counts the rounds of a long repeat as the engine does, without a state for each', () => {
    const round = fc.constantFrom('a', '[ab]', 'ab', 'a|bc', 'a{2}', 'a+b', 'ab?', '[ab]c?')
    const count = fc.constantFrom('{0,400}', '{350}', '{330,}', '{210,420}', '{320,480}')
    const around = fc.constantFrom('%', '%b', 'a?%', '%a.*', '.*%', '(%-)+', '(%b){2}', '%%')
    const run = fc.tuple(
      fc.constantFrom('a', 'ab', 'bc', 'aab', 'abc'),
      fc.integer({ min: 190, max: 500 }),
      fc.constantFrom('', 'b', '-'),
    )
    const text = fc
      .array(run, { minLength: 1, maxLength: 2 })
      .map((runs) => runs.map(([unit, times, end]) => unit.repeat(times) + end).join(''))
    fc.assert(
      fc.property(round, count, around, fc.array(text, { minLength: 10 }), (body, quantifier, frame, texts) => {
        const source = frame.replaceAll('%', `(${body})${quantifier}`)
        const [ours, theirs] = [compilePattern(source), new RegExp(`^${source}$`)]
        expect(texts.map((one) => ours.test(one))).toEqual(texts.map((one) => theirs.test(one)))
      }),
      { seed: 15, numRuns: 50 },
    )
    const hasOverflowed = watchCache()
    expect(takes('(ab){1,100000}', 'ab'.repeat(LONG), 'ab'.repeat(LONG + 1))).toEqual([true, false])
    expect(hasOverflowed()).toBe(false)
  })

  it('stays right where the states from the start of a text are too many to make', () => {
    const noise = fc.sample(fc.constantFrom('a', '-'), { seed: 15, numRuns: 20_000 }).join('')
    const pattern = compilePattern('.*-.{36}')
    const hasOverflowed = watchCache()
    const answers = [`${noise}-${a(36)}`, noise.repeat(10) + a(37), `-${a(36)}`].map((text) => pattern.test(text))
    expect(answers).toEqual([true, false, true])
    expect(hasOverflowed()).toBe(false)
  })

  it('stays right when its states outgrow the memory that they may have', () => {
    const hasOverflowed = watchCache()
    const round = `${a(120)}b`
    expect(takes('(a{120}b){1,500}', round.repeat(500), round.repeat(501))).toEqual([true, false])
    expect(hasOverflowed()).toBe(true)
  })
})

describe('an expression of JavaScript', () => {
  const QUANTIFIERS = ['', '', '', '?', '*', '+', '{2}', '{0,2}', '{2,3}', '{2,}', '*?', '+?', '??', '{1,3}?']
  const character = fc.constantFrom(...'a b - . [ab] [^a] \\w \\x61 😀 \\uD83D\\uDE00 \\p{L} [[\\]a]'.split(' '))
  const repeated = (atom) => fc.tuple(atom, fc.constantFrom(...QUANTIFIERS)).map((parts) => parts.join(''))
  const either = (piece) =>
    fc
      .array(fc.array(piece, { minLength: 1, maxLength: 3 }), { minLength: 1, maxLength: 2 })
      .map((branches) => branches.map((pieces) => pieces.join('')).join('|'))
  function expression(depth) {
    if (depth === 0) return either(repeated(character))
    const group = (...openings) =>
      fc.tuple(fc.constantFrom(...openings), expression(depth - 1)).map(([opening, inner]) => `${opening}${inner})`)
    const assertion = fc.oneof(fc.constantFrom('^', '$', '\\b', '\\B'), group('(?=', '(?!', '(?<=', '(?<!'))
    return either(fc.oneof(repeated(character), repeated(character), repeated(group('(', '(?:')), assertion))
  }
  const texts = fc.array(fc.string({ unit: fc.constantFrom(...'aaab-😀'), maxLength: 6 }), {
    minLength: 30,
    maxLength: 30,
  })

  const SEEDED = { seed: 15, numRuns: 300 }

  it('takes the texts that the engine takes', () => {
    fc.assert(
      fc.property(expression(2), texts, (source, samples) => {
        const [ours, theirs] = [compileMatcher(source, 'su'), new RegExp(`^(?:${source})$`, 'su')]
        expect(samples.filter((text) => ours.test(text))).toEqual(samples.filter((text) => theirs.test(text)))
      }),
      SEEDED,
    )
  })

  // The engine has rules of its own for the order of rounds that take nothing.
  const neverEmpty = expression(0).filter((source) => !new RegExp(`^(?:${source})$`, 'u').test(''))
  const piece = either(fc.oneof(repeated(character), repeated(neverEmpty.map((source) => `(?:${source})`))))

  it('splits a text as the engine does, where no round of a repeat is empty', () => {
    fc.assert(
      fc.property(piece, piece, texts, (first, second, samples) => {
        const source = `(?<first>${first})(?<second>${second})`
        const [ours, theirs] = [compileMatcher(source, 'su'), new RegExp(`^${source}$`, 'su')]
        expect(samples.map((text) => ours.captures(text))).toEqual(samples.map((text) => theirs.exec(text)?.groups))
      }),
      SEEDED,
    )
  })

  it('is left to the engine only where it is not regular', () => {
    const twice = compileMatcher('(?<half>.+)\\k<half>', 'u')
    expect([twice.test('abab'), twice.captures('abab'), twice.captures('aba')]).toEqual([
      true,
      { half: 'ab' },
      undefined,
    ])
    expect(compileMatcher('^(?=a)\\b.+$', 'u')).toBeInstanceOf(Automaton)
  })
})

describe("a route's pattern", () => {
  const match = (template, segment) => Object.fromEntries(new PathTemplate(template).match([segment]) ?? [])

  it.each(['/{a:([a-z]+-?)*}', '/{a:([a-z]+-?)*}.{b}', '/{a:.*}a{b:.*}a{c:.*}a{d:.*}b', '/{a:(?!new$)(\\w+)+}'])(
    'refuses a long segment at once: %s',
    (template) => expect(match(template, `${a(16_000)}!`)).toEqual({}),
  )

  it('is read from a template with long runs of spaces', () => {
    const spaces = ' '.repeat(LONG)
    const { path } = parseRoute({ http: `GET${spaces}/{${spaces}a${spaces}:^x${spaces}y$ }${spaces}` }, '', ['a'])
    expect(path.parameters).toEqual([{ name: 'a', pattern: `x${spaces}y` }])
  })

  it('splits a segment as JavaScript does', () => {
    expect(match('/{a:.+}-{b}', 'x-y-z')).toEqual({ a: 'x-y', b: 'z' })
    expect(match('/{a:.+?}-{b}', 'x-y-z')).toEqual({ a: 'x', b: 'y-z' })
    expect(match('/{a:x|x-y}-{b}', 'x-y-z')).toEqual({ a: 'x', b: 'y-z' })
    expect(match('/{a:(a{1,4000}-?)*}.{b}', `${a(5000)}.csv`)).toEqual({ a: a(5000), b: 'csv' })
  })
})
