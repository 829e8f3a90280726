import { readFileSync, writeFileSync } from 'node:fs'
import { expect, it } from 'vitest'
import { hideInXml } from '../../../src/base/secrets.js'
import { fake } from '../../../src/entries/testing.js'
import { boxWsdl, envelope, replying } from '../../support/contracts.js'
import { folderWith } from '../../support/resources.js'
import { el, OPTIONAL, seq } from '../../support/sides.js'

const WSDL = boxWsdl(seq(el('key'), el('value', 'string', OPTIONAL)))
const REPLY = envelope('<t:box><t:key>colour</t:key><t:value>red</t:value></t:box>')

// biome-ignore format: one row for each case
it.each([
  ['<a><b:Key>colour</b:Key> <b:Value>red</b:Value></a>', undefined],
  ['<a><value>red</value><key>colour</key></a>', undefined],
  ['<a key="colour" value="red"/>', undefined],
  ['<a><key>k-1</key><name>x</name></a><a key="k-2"/><b value="1"/>', '<a><key>[hidden]</key><name>x</name></a><a key="[hidden]"/><b value="1"/>'],
  ['<a><key>password</key><value>hush</value></a><a value="hush" key="apiKey"/>', '<a><key>password</key><value>[hidden]</value></a><a value="[hidden]" key="apiKey"/>'],
])('hides only the secrets of %s', (xml, shown = xml) => expect(hideInXml(xml)).toBe(shown))

it('records the key of a pair, but neither a key alone nor the value of a secret', async () => {
  const file = `${folderWith()}/calls.json`
  const { client } = await fake(WSDL, { record: file, ...replying(REPLY) })
  for (const args of [{ key: 'size', value: 'L' }, { key: 'k-1' }, { key: 'token', value: 'hush' }])
    await client.echo(args)
  expect(JSON.parse(readFileSync(file, 'utf8')).exchanges.map(({ args }) => args)).toEqual([
    { key: 'size', value: 'L' },
    { key: '[hidden]' },
    { key: 'token', value: '[hidden]' },
  ])
  const replay = await fake(WSDL, { replay: file })
  expect(await replay.client.echo('size', 'L')).toEqual({ key: 'colour', value: 'red' })
  await expect(replay.client.echo('other', 'L')).rejects.toThrow('nothing answers')
})

it('replays a recording that has hidden more', async () => {
  const file = `${folderWith()}/calls.json`
  const entry = (args) => ({ operation: 'echo', args, status: 200, reply: REPLY })
  const exchanges = [
    entry({ key: '[hidden]', value: 'hush' }),
    entry({ key: '[hidden]', value: '<key>[hidden]</key><value>1</value>' }),
  ]
  writeFileSync(file, JSON.stringify({ format: 1, exchanges }))
  const { client } = await fake(WSDL, { replay: file })
  for (const value of ['hush', '<key>size</key><value>1</value>'])
    expect(await client.echo('token', value)).toMatchObject({ value: 'red' })
  await expect(client.echo('token', '<key>size</key><value>2</value>')).rejects.toThrow('nothing answers')
})
