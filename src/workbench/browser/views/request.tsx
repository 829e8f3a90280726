import { findNodeAtLocation } from 'jsonc-parser'
import { useLayoutEffect, useRef, useState } from 'preact/hooks'
import { messageOf, pathText } from '../../../base/index.js'
import type { Draft, OrProblem, ValuePath, Written } from '../../protocol.js'
import { ask } from '../api.js'
import { completionFor } from '../editor/completion.js'
import { Editor } from '../editor/editor.js'
import { connectionForm } from '../state/connection.js'
import { edit, editSoapHeaders, editsOf, soapHeaders } from '../state/drafts.js'
import { attach, withFiles } from '../state/files.js'
import { type PlacedProblem, sendsHeader } from '../state/problems.js'
import { indentedJson, lineAt, membersOf, objectText, readJson, replaceNodes } from '../text/json.js'
import { indented } from '../text/xml.js'
import { ConnectionPanel } from './connection.js'
import { Notice, Tabs } from './parts.js'
import type { OperationProps } from './props.js'

type RequestTab = 'body' | 'soapHeaders' | 'connection'
const TAB_OF_PART: Partial<Record<PlacedProblem['part'], RequestTab>> = {
  args: 'body',
  xml: 'body',
  soapHeaders: 'soapHeaders',
  connection: 'connection',
}

interface RequestProps extends OperationProps {
  example: string
  problem?: PlacedProblem
  binaries: ValuePath[]
  /** Rises when Send is refused. */
  reveal: number
}

function FileButtons({ target, example, binaries, onFailure }: RequestProps & { onFailure: (text: string) => void }) {
  const choose = async (path: ValuePath, input: HTMLInputElement): Promise<void> => {
    const file = input.files?.[0]
    if (!file) return
    const mark = await attach(file)
    input.value = ''
    const { args = example } = editsOf(target.id).peek()
    const { root } = readJson(args)
    const node = root && findNodeAtLocation(root, path)
    if (!node) throw new Error(`The arguments no longer hold ${pathText(path)}`)
    edit(target.id, { args: replaceNodes(args, [[node, JSON.stringify(mark)]]) })
  }
  return (
    <div class="chips">
      {binaries.map((path) => (
        <label key={pathText(path)} class="chip">
          File for {pathText(path)}…
          <input
            type="file"
            onChange={(event) => choose(path, event.currentTarget).catch((error) => onFailure(messageOf(error)))}
          />
        </label>
      ))}
    </div>
  )
}

function HeaderButtons({ operation }: OperationProps) {
  const members = membersOf(soapHeaders().value)
  const declared = Object.entries(operation.examples.headers)
  const unused = members?.filter(([name]) => !sendsHeader(operation, name)) ?? []
  const add = (name: string, example: string) =>
    editSoapHeaders(objectText([...(members ?? []), [name, example.replaceAll('\n', '\n  ')]]))
  return (
    <div class="chips">
      {declared
        .filter(([name]) => members?.every(([other]) => other !== name))
        .map(([name, example]) => (
          <button key={name} type="button" class="chip" onClick={() => add(name, example)}>
            Add {name}
          </button>
        ))}
      <p class="hint">
        All operations share these, and each sends those that it declares. Others go in "$any", as XML.
        {unused.length > 0 && ` ${operation.name} does not send ${unused.map(([name]) => name).join(', ')}.`}
      </p>
    </div>
  )
}

/** The editors of a request, with the problem of what they hold. */
export function RequestPane(props: RequestProps) {
  const { operation, target, example, problem, reveal } = props
  const { args = example, xml = '', usesXml = false, isXmlEdited, xmlPort } = editsOf(target.id).value
  const [pickedTab, setTab] = useState<RequestTab>('body')
  const [note, setNote] = useState<string>()
  const [jumps, setJumps] = useState(0)
  const notice = useRef<HTMLDivElement>(null)
  const tab = usesXml && pickedTab === 'soapHeaders' ? 'body' : pickedTab
  const problemTab = problem && TAB_OF_PART[problem.part]
  const jump = (): void => {
    if (!problemTab) return
    setTab(problemTab)
    setJumps(jumps + 1)
    setTimeout(() => notice.current?.scrollIntoView({ block: 'nearest' }))
  }
  useLayoutEffect(() => void (reveal && jump()), [reveal])

  /** Arguments that do not fit give way to the example, since XML is the way to send what the contract refuses. */
  const writeEnvelope = async (json: string): Promise<void> => {
    const write = (body: Draft) => ask<OrProblem<Written>>('envelope', target, { body })
    try {
      const first = await write(withFiles({ args: json, soapHeaders: soapHeaders().peek() }))
      const written = 'problem' in first ? await write({ args: example, soapHeaders: '' }) : first
      setNote(
        'problem' in first
          ? `The JSON cannot be written, so it is not in this envelope. ${first.problem.message}`
          : undefined,
      )
      edit(target.id, {
        usesXml: true,
        isXmlEdited: false,
        xmlPort: target.port,
        xml: 'problem' in written ? '' : await indented(written.body),
      })
    } catch (error) {
      setNote(messageOf(error))
    }
  }
  useLayoutEffect(() => {
    if (usesXml && !isXmlEdited && xmlPort !== target.port) void writeEnvelope(args)
  }, [])
  const fillIn = (json: string): void => {
    setNote(operation.examples.problem)
    if (usesXml) void writeEnvelope(json)
    else edit(target.id, { args: json })
  }
  const setUsesXml = (wanted: boolean): void => {
    setNote(undefined)
    if (wanted && !usesXml && !isXmlEdited) void writeEnvelope(args)
    else edit(target.id, { usesXml: wanted })
  }

  const { authType, tokenType, headers } = connectionForm().value
  const marked = (id: RequestTab, count: number) => ({
    id,
    badge: problemTab === id ? '!' : count,
    isBad: problemTab === id,
  })
  const tabs = [
    { ...marked('body', 0), label: usesXml ? 'Envelope' : 'Arguments' },
    !usesXml && { ...marked('soapHeaders', membersOf(soapHeaders().value)?.length ?? 0), label: 'SOAP headers' },
    { ...marked('connection', [authType, tokenType, headers.trim()].filter(Boolean).length), label: 'Credentials' },
  ]
  const formats = tab === 'body' && (
    <div class="switch">
      <button type="button" aria-pressed={!usesXml} onClick={() => setUsesXml(false)}>
        JSON
      </button>
      <button type="button" aria-pressed={usesXml} onClick={() => setUsesXml(true)}>
        XML
      </button>
    </div>
  )
  const marks = { problem: problemTab === tab ? problem : undefined, reveal: jumps }
  const texts = { args, xml, soapHeaders: soapHeaders().value } as Record<string, string>
  const pick = (id: RequestTab): void => {
    setJumps(0)
    setTab(id)
  }
  return (
    <section class="card request" aria-label="Request">
      <Tabs label="Request" tabs={tabs} current={tab} onPick={pick} tools={formats}>
        {tab === 'body' && usesXml && (
          <Editor
            key="xml"
            label="Envelope, as XML"
            language="xml"
            value={xml}
            {...marks}
            onChange={(text) => edit(target.id, { xml: text, isXmlEdited: true })}
          />
        )}
        {tab === 'body' && !usesXml && (
          <Editor
            key="args"
            label="Arguments, as JSON"
            language="json"
            value={args}
            {...marks}
            completion={completionFor(target, 'input')}
            onChange={(text) => edit(target.id, { args: text })}
          />
        )}
        {tab === 'soapHeaders' && (
          <Editor
            key="headers"
            label="SOAP headers, as JSON"
            language="json"
            value={soapHeaders().value}
            {...marks}
            completion={completionFor(target, 'headers')}
            onChange={editSoapHeaders}
          />
        )}
        {tab === 'connection' && <ConnectionPanel contract={props.contract} />}
        <div ref={notice}>
          {problem && problemTab && (
            <Notice>
              {(problem.range || problemTab !== tab) && (
                <button type="button" class="link" onClick={jump}>
                  {problemTab !== tab ? 'Show' : `Line ${lineAt(texts[problem.part], problem.range?.from ?? 0)}`}
                </button>
              )}{' '}
              {problem.message}
            </Notice>
          )}
        </div>
        {tab === 'body' && note && <Notice kind="warning">{note}</Notice>}
        {tab === 'soapHeaders' && <HeaderButtons {...props} />}
        {tab === 'body' && (
          <div class="chips">
            <button type="button" class="chip" onClick={() => fillIn(operation.examples.least)}>
              Least example
            </button>
            <button type="button" class="chip" onClick={() => fillIn(operation.examples.full)}>
              Full example
            </button>
            <button
              type="button"
              class="chip"
              onClick={async () =>
                edit(target.id, usesXml ? { xml: await indented(xml) } : { args: indentedJson(args) })
              }
            >
              Indent
            </button>
            {usesXml ? (
              <button type="button" class="chip" onClick={() => fillIn(args)}>
                From the JSON
              </button>
            ) : (
              <FileButtons {...props} onFailure={setNote} />
            )}
          </div>
        )}
      </Tabs>
    </section>
  )
}
