import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { describe, expect, it } from 'vitest'
import { ContractError, createClient, loadContract } from '../../src/entries/castile.js'
import { bodyOf, boxWsdl, XSD } from '../support/contracts.js'
import { castile, folderWith, httpServer } from '../support/resources.js'

const schema = (content, attributes = 'targetNamespace="urn:other" xmlns:o="urn:other"') =>
  `<schema xmlns="${XSD}" ${attributes}>${content}</schema>`
const SIZE = schema(
  '<simpleType name="Size"><restriction base="string"><enumeration value="größe"/></restriction></simpleType>',
)
const importing = (location) =>
  boxWsdl(
    '<sequence><element name="v" type="o:Size" xmlns:o="urn:other"/></sequence>',
    `<import namespace="urn:other" schemaLocation="${location}"/>`,
  )
const exampleOf = async (source, options = {}) => (await createClient(source, options)).$example('echo')
const filesServer = (files, seen = []) =>
  httpServer((request, response) => {
    seen.push(request.headers)
    response.writeHead(request.url in files ? 200 : 404).end(files[request.url])
  })

describe('a contract comes from', () => {
  it('a file, a file URL, texts or loadContract', async () => {
    const file = join(folderWith({ 'a.wsdl': importing('size.xsd'), 'size.xsd': SIZE }), 'a.wsdl')
    const texts = { text: importing('./size.xsd'), imports: { 'size.xsd': SIZE } }
    for (const source of [file, pathToFileURL(file), texts, await loadContract(file)]) {
      expect(await exampleOf(source)).toEqual({ v: 'größe' })
    }
  })

  it('the web, with internal hosts rewritten', async () => {
    const url = await filesServer({ '/a?wsdl': importing('http://127.0.0.1:1/size.xsd'), '/size.xsd': SIZE })
    const ws = await createClient(`${url}/a?wsdl`, { rewriteUrl: (named) => named.replace('http://127.0.0.1:1', url) })
    expect(ws.$example('echo')).toEqual({ v: 'größe' })
    expect(ws.$describe().endpoint).toBe(`${url}/Test`)
  })

  it('several WSDLs that import each other', async () => {
    const whole = importing('size.xsd')
    const [start, service] = [whole.slice(0, whole.indexOf('<w:types>')), /<w:service.*<\/w:service>/s.exec(whole)[0]]
    const abstract = whole.replace(service, '<w:import location="main.wsdl"/>')
    const main = `${start}<w:import namespace="urn:test" location="abstract.wsdl"/>${service}</w:definitions>`
    const folder = folderWith({ 'main.wsdl': main, 'abstract.wsdl': abstract, 'size.xsd': SIZE })
    expect(await exampleOf(join(folder, 'main.wsdl'))).toEqual({ v: 'größe' })
  })
})

describe('files as people save them', () => {
  it.each([
    ['a byte order mark', `\uFEFF${SIZE}`],
    ['UTF-16', Buffer.from(`\uFEFF${SIZE}`, 'utf16le')],
    ['Latin-1', Buffer.from(`<?xml version="1.0" encoding="ISO-8859-1"?>${SIZE}`, 'latin1')],
    ['CRLF and blank lines first', `\r\n\r\n<?xml version="1.0"?>\r\n${SIZE}`],
    ['a DOCTYPE', `<!DOCTYPE schema SYSTEM "none.dtd" [<!ENTITY e "x">]>${SIZE}`],
  ])('with %s', async (_, content) => {
    const folder = folderWith({ 'a.wsdl': importing('size.xsd'), 'size.xsd': content })
    expect(await exampleOf(join(folder, 'a.wsdl'))).toEqual({ v: 'größe' })
  })

  it.each(['my types\\size.xsd', 'my%20types/size.xsd'])('with the import %s', async (location) => {
    const folder = folderWith({ 'a.wsdl': importing(location), 'my types/size.xsd': SIZE })
    expect(await exampleOf(join(folder, 'a.wsdl'))).toEqual({ v: 'größe' })
  })
})

describe('schemas', () => {
  const requestWith = async (imports, content, link) => {
    const ws = await createClient({ text: boxWsdl(content, link), imports })
    return bodyOf((await ws.$request('echo', ws.$example('echo'))).body)
  }
  const V = '<sequence><element name="v" type="t:Pair"/></sequence>'

  it('a chameleon takes the namespace of its includer', async () => {
    const chameleon = `<x:schema xmlns:x="${XSD}"><x:complexType name="Pair"><x:attribute name="n" type="Count"/></x:complexType>
      <x:simpleType name="Count"><x:restriction base="x:int"/></x:simpleType></x:schema>`
    expect(await requestWith({ 'c.xsd': chameleon }, V, '<include schemaLocation="c.xsd"/>')).toBe(
      '<box><v n="1"></v></box>',
    )
  })

  it('a redefinition builds on what it replaces', async () => {
    const base = schema(
      '<group name="G"><sequence><element name="a" type="int"/></sequence></group><complexType name="Pair"><group ref="t:G"/></complexType>',
      'targetNamespace="urn:test" xmlns:t="urn:test"',
    )
    const redefine = `<redefine schemaLocation="base.xsd">
      <group name="G"><sequence><group ref="t:G"/><element name="b" type="int"/></sequence></group>
      <complexType name="Pair"><complexContent><extension base="t:Pair"><attribute name="n" type="int"/></extension></complexContent></complexType></redefine>`
    expect(await requestWith({ 'base.xsd': base }, V, redefine)).toBe('<box><v n="1"><a>1</a><b>1</b></v></box>')
  })

  it('well-known ones are not fetched', async () => {
    const link =
      '<import namespace="http://www.w3.org/XML/1998/namespace" schemaLocation="http://www.w3.org/2001/xml.xsd"/>'
    const transport = () => expect.unreachable()
    expect(await exampleOf(boxWsdl('<attribute ref="xml:lang"/>', link), { transport })).toEqual({ lang: 'lang' })
  })

  it('a dead link is passed over only if nothing needs it', async () => {
    const folder = folderWith({
      'needed.wsdl': importing('gone.xsd'),
      'unused.wsdl': importing('gone.xsd').replace('o:Size', 'int'),
    })
    expect(await exampleOf(join(folder, 'unused.wsdl'))).toEqual({ v: 1 })
    await expect(createClient(join(folder, 'needed.wsdl'))).rejects.toThrow(
      /needed\.wsdl:3: the import of gone\.xsd failed/,
    )
  })
})

describe('refusals', () => {
  it.each([
    ['<!DOCTYPE html><html><title>Sign in</title><br></html>', 'an HTML page ("Sign in")'],
    ['<description xmlns="http://www.w3.org/ns/wsdl"/>', 'WSDL 2.0'],
    [SIZE, 'an XML Schema, not a WSDL'],
    ['<a>\n<b></a>', 'WSDL text:2: this cannot be read as XML'],
    ['<!DOCTYPE a [<!ENTITY e "x">]><a>&e;</a>', 'the entity &e; is not supported'],
    [importing('size.xsd'), 'pass { text, imports }'],
    [boxWsdl('').replace('<w:definitions', '$& xmlns:c="urn:castile" c:format="99"'), 'a newer release'],
  ])('%#: says %j', async (text, problem) => {
    const error = await createClient(text).catch((error) => error)
    expect(error).toBeInstanceOf(ContractError)
    expect(error.message).toContain(problem)
  })

  it('a contract from the web cannot import a local file', async () => {
    const local = pathToFileURL(join(folderWith({ 'size.xsd': SIZE }), 'size.xsd'))
    const url = await filesServer({ '/a': importing(local) })
    await expect(createClient(`${url}/a`)).rejects.toThrow('cannot import a local file')
  })

  it('names the limit on documents', async () => {
    const source = { text: importing('size.xsd'), imports: { 'size.xsd': SIZE } }
    await expect(createClient(source, { limits: { documents: 1 } })).rejects.toThrow('option limits.documents')
  })
})

it('credentials follow no import to another origin', async () => {
  const [home, abroad] = [[], []]
  const other = await filesServer({ '/size.xsd': SIZE }, abroad)
  const url = await filesServer({ '/a': importing(`${other}/size.xsd`) }, home)
  await createClient(`${url.replace('//', '//user:secret@')}/a`, { headers: { 'X-Key': 'k' } })
  expect(home[0]).toMatchObject({ authorization: `Basic ${btoa('user:secret')}`, 'x-key': 'k' })
  expect([abroad[0].authorization, abroad[0]['x-key']]).toEqual([undefined, undefined])
})

it('castile pull saves a contract that loads offline', async () => {
  const latin1 = Buffer.from(`<?xml version="1.0" encoding="ISO-8859-1"?>${SIZE}`, 'latin1')
  const url = await filesServer({ '/Shop.svc?wsdl': importing('?xsd=../1&amp;x'), '/Shop.svc?xsd=../1&x': latin1 })
  const out = folderWith()
  const { stdout } = await castile(['pull', `${url}/Shop.svc?wsdl`, '-o', out])
  expect(stdout.trim().split('\n')).toEqual([join(out, 'Shop.svc.wsdl'), join(out, 'Shop.svc-1.xsd')])
  expect(readFileSync(join(out, 'Shop.svc.wsdl'), 'utf8')).toBe(importing('Shop.svc-1.xsd'))
  expect(await exampleOf(join(out, 'Shop.svc.wsdl'))).toEqual({ v: 'größe' })
})
