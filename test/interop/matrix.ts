import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it } from 'vitest'
import { ROOT } from '../support/resources.js'
import { TOPICS } from './scenario/cases.js'

const PAGE = join(ROOT, 'docs/interop.md')

/**
 * Declares a test for each row of one table of docs/interop.md, and one that the page shows what they found.
 * With UPDATE_DOCS=1 that last test rewrites the table.
 *
 * A row is `{ peer, style, soap, run, flaws, lacks }`.
 * - `run()` gives, for each topic, the list of what went wrong: empty if all values arrived.
 * - `flaws` says, by topic, through which flaw of its own the peer fails it. Such a topic must really fail.
 * - `lacks` says, by topic, why the peer cannot take part in it at all.
 */
export function matrix(table, rows) {
  const finished = new Set()
  for (const row of rows) {
    it(`${row.peer}, ${row.style}, SOAP ${row.soap}`, { timeout: 300_000 }, async () => {
      const problems = await row.run()
      for (const topic of TOPICS.filter((one) => !row.lacks?.[one])) {
        if (row.flaws?.[topic]) expect.soft(problems[topic]?.length, `${topic} is listed as a flaw`).toBeGreaterThan(0)
        else expect.soft(problems[topic], topic).toEqual([])
      }
      finished.add(row)
    })
  }

  it('docs/interop.md shows this run', () => {
    const page = readFileSync(PAGE, 'utf8')
    const place = new RegExp(`(?<=<!-- ${table} -->\n).*?(?=<!-- end -->)`, 's')
    const text = tableText(rows.filter((row) => finished.has(row)))
    if (process.env.UPDATE_DOCS)
      writeFileSync(
        PAGE,
        page.replace(place, () => text),
      )
    expect(place.exec(readFileSync(PAGE, 'utf8'))?.[0]).toBe(text)
  })
}

function tableText(rows) {
  const notes = []
  const noted = (mark, note) => `${mark} ${notes.includes(note) ? notes.indexOf(note) + 1 : notes.push(note)}`
  const cell = ({ flaws, lacks }, topic) => {
    if (lacks?.[topic]) return noted('–', lacks[topic])
    return flaws?.[topic] ? noted('✗', flaws[topic]) : '✓'
  }
  const lines = [
    ['Peer', 'Style', 'SOAP', ...TOPICS],
    Array(TOPICS.length + 3).fill('---'),
    ...rows.map((row) => [row.peer, row.style, row.soap, ...TOPICS.map((topic) => cell(row, topic))]),
  ]
  return [
    ...lines.map((cells) => `| ${cells.join(' | ')} |`),
    '',
    ...notes.map((note, index) => `${index + 1}. ${note}`),
    '',
  ].join('\n')
}
