import { useState } from 'preact/hooks'
import type { MessageView } from '../../protocol.js'
import { Editor } from '../editor/editor.js'
import { download } from '../text/bytes.js'
import { indented } from '../text/xml.js'
import { CopyButton, Paged, useLoaded } from './parts.js'
import { DownloadButton } from './value.js'

/** XML to read, indented or as it went. `name` is that of its download. */
export function XmlView({ label, name, text }: { label: string; name: string; text: string }) {
  const [isIndented, setIndented] = useState(true)
  const { value: tidy } = useLoaded(() => indented(text), text)
  const shown = isIndented ? tidy : text
  if (text === '') return <p class="empty">The body is empty.</p>
  if (shown === undefined) return <p class="empty">Indenting…</p>
  return (
    <>
      <Editor key={isIndented} label={label} language={/^\s*</.test(text) ? 'xml' : 'text'} value={shown} />
      <div class="chips">
        <label class="check">
          <input type="checkbox" checked={isIndented} onChange={() => setIndented(!isIndented)} /> Indent
        </label>
        <CopyButton text={() => shown} />
        <button type="button" class="quiet" onClick={() => download(`${name}.xml`, text)}>
          Save
        </button>
      </div>
    </>
  )
}

/** One message of an exchange: its HTTP headers, its attachments and its XML. */
export function Message({ message, label, name }: { message: MessageView; label: string; name: string }) {
  const { startLine, headers, attachments, text } = message
  return (
    <>
      <div class="http">
        <strong>{startLine}</strong>
        {headers.map(([header, value], index) => (
          <div key={index}>
            <span class="faint">{header.replace(/\b[a-z]/g, (letter) => letter.toUpperCase())}:</span> {value}
          </div>
        ))}
        <Paged items={attachments}>
          {({ id, base64 }) => (
            <div key={id}>
              <span class="faint">Attachment {id}</span> <DownloadButton name={id.replace(/@.*/, '')} base64={base64} />
            </div>
          )}
        </Paged>
      </div>
      <XmlView label={label} name={name} text={text} />
    </>
  )
}
