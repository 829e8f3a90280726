import { useEffect, useState } from 'preact/hooks'
import { type Checked, type Draft, MOST_CHECKED_BYTES, type OperationView, type ValuePath } from '../../protocol.js'
import { ask, type Target } from '../api.js'
import { revision } from './contract.js'
import { files, withFiles } from './files.js'
import { ownProblem, type PlacedProblem, placed } from './problems.js'

const TYPING_PAUSE = 350

/** Whether both hold the same texts. */
export const isSameDraft = (one: Draft, other: Draft): boolean =>
  one.args === other.args && one.soapHeaders === other.soapHeaders && one.xml === other.xml

/** Holds a draft against the contract whenever typing pauses. Send checks again, so a check that fails says nothing. */
export function useCheck(
  target: Target,
  operation: OperationView,
  draft: Draft,
): { problem?: PlacedProblem; binaries: ValuePath[] } {
  const [last, setLast] = useState<{ draft?: Draft; problem?: PlacedProblem; binaries: ValuePath[] }>({ binaries: [] })
  useEffect(() => {
    const cancel = new AbortController()
    const check = async (): Promise<void> => {
      const body = withFiles(draft, 'check')
      const isSmall = new Blob([JSON.stringify(body)]).size < MOST_CHECKED_BYTES
      const asked = isSmall ? ask<Checked>('check', target, { body, signal: cancel.signal }) : undefined
      const { problem, binaries = last.binaries } = (await asked?.catch(() => undefined)) ?? {}
      if (!cancel.signal.aborted)
        setLast({ draft, binaries, problem: ownProblem(draft, operation) ?? (problem && placed(problem, draft)) })
    }
    const timer = setTimeout(check, last.draft ? TYPING_PAUSE : 0)
    return () => {
      clearTimeout(timer)
      cancel.abort()
    }
  }, [draft.args, draft.soapHeaders, draft.xml, files.value, revision.value])
  return { problem: last.draft && isSameDraft(last.draft, draft) ? last.problem : undefined, binaries: last.binaries }
}
