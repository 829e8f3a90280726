import { useLayoutEffect, useRef, useState } from 'preact/hooks'
import type { Draft, OrProblem, Written } from '../../protocol.js'
import { pageAddress } from '../address.js'
import { ask } from '../api.js'
import { Editor } from '../editor/editor.js'
import { connectionTo } from '../state/connection.js'
import { withFiles } from '../state/files.js'
import { ownProblem, sendsHeader } from '../state/problems.js'
import { connectionHeader } from '../state/sending.js'
import { membersOf, objectText } from '../text/json.js'
import { asCastileCall, asCurl, asTypeScript, type CallToCopy } from '../text/snippets.js'
import { CopyButton, Notice, Tabs, useLoaded } from './parts.js'
import type { OperationProps } from './props.js'

const FORMS = ['curl', 'castile call', 'TypeScript'] as const
type Form = (typeof FORMS)[number]

interface CopyProps extends OperationProps {
  draft: Draft
  endpoint: string
  onClose: () => void
}

async function snippetsFor({ contract, target, operation, draft, endpoint }: CopyProps): Promise<Record<Form, string>> {
  const problem = ownProblem(draft, operation)
  if (problem) throw new Error(problem.message)
  const isSent = ([name]: [string, string]) => sendsHeader(operation, name)
  const sent = withFiles({ ...draft, soapHeaders: objectText(membersOf(draft.soapHeaders)?.filter(isSent) ?? []) })
  const written = await ask<OrProblem<Written>>('copy', target, { body: sent, headers: connectionHeader({ endpoint }) })
  if ('problem' in written) throw new Error(written.problem.message)
  const call: CallToCopy = {
    operation: operation.name,
    draft: sent,
    origin: contract.origin ?? { source: `${pageAddress}?wsdl` },
    // A server's default port need not be the first of its WSDL.
    choice: target.port || (!contract.origin && contract.ports.length > 1) ? contract.port.choice : undefined,
    connection: connectionTo(contract.port.id),
  }
  return { curl: asCurl(call, endpoint, written), 'castile call': asCastileCall(call), TypeScript: asTypeScript(call) }
}

/** The request as a command or a program. */
export function CopyDialog(props: CopyProps) {
  const dialog = useRef<HTMLDialogElement>(null)
  const [form, setForm] = useState<Form>('curl')
  const { value: snippets, failure } = useLoaded(() => snippetsFor(props), undefined)
  useLayoutEffect(() => dialog.current?.showModal(), [])
  return (
    <dialog ref={dialog} class="card" aria-label="Copy as" onClose={props.onClose}>
      <Tabs label="Form" tabs={FORMS.map((id) => ({ id, label: id }))} current={form} onPick={setForm}>
        {failure && <Notice>The request cannot be written yet. {failure}</Notice>}
        {snippets && <Editor key={form} label={`As ${form}`} language="text" value={snippets[form]} />}
        <div class="chips">
          {snippets && <CopyButton primary text={() => snippets[form]} />}
          <button type="button" onClick={() => dialog.current?.close()}>
            Close
          </button>
          <p class="hint">Credentials come from environment variables. Values that you typed are copied as they are.</p>
        </div>
      </Tabs>
    </dialog>
  )
}
