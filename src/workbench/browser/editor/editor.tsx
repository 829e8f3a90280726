import { autocompletion, type CompletionSource, closeBrackets, closeBracketsKeymap } from '@codemirror/autocomplete'
import { defaultKeymap, history, historyKeymap } from '@codemirror/commands'
import { json } from '@codemirror/lang-json'
import { xml } from '@codemirror/lang-xml'
import { bracketMatching, foldGutter, foldKeymap, indentOnInput, syntaxHighlighting } from '@codemirror/language'
import { setDiagnostics } from '@codemirror/lint'
import { searchKeymap } from '@codemirror/search'
import { Annotation, EditorState, type Extension } from '@codemirror/state'
import { EditorView, keymap, lineNumbers } from '@codemirror/view'
import { tagHighlighter, tags } from '@lezer/highlight'
import { useLayoutEffect, useRef } from 'preact/hooks'
import { nonce } from '../address.js'
import type { PlacedProblem } from '../state/problems.js'
import { hangingIndent } from './hanging-indent.js'

const LANGUAGES = { json, xml, text: () => [] }

/** The classes are those of the trees too, so one style sheet colours both. */
const COLOURS = tagHighlighter([
  { tag: [tags.propertyName, tags.tagName], class: 'key' },
  { tag: [tags.string, tags.attributeValue], class: 'string' },
  { tag: [tags.number, tags.bool, tags.null, tags.attributeName], class: 'number' },
  { tag: [tags.angleBracket, tags.comment, tags.processingInstruction], class: 'faint' },
])

const fromOutside = Annotation.define<true>()

interface EditorProps {
  label: string
  value: string
  language: keyof typeof LANGUAGES
  /** Without it, the text can only be read, and another text needs another `key`. */
  onChange?: (text: string) => void
  completion?: CompletionSource
  problem?: PlacedProblem
  /** Each new value takes the cursor to the problem. */
  reveal?: number
}

function editing(props: () => EditorProps): Extension {
  const { completion } = props()
  return [
    history(),
    indentOnInput(),
    closeBrackets(),
    autocompletion({ override: completion && [completion], icons: false }),
    EditorView.updateListener.of(({ docChanged, transactions, state }) => {
      if (docChanged && !transactions.some((one) => one.annotation(fromOutside))) props().onChange?.(String(state.doc))
    }),
  ]
}

function extensionsFor(props: () => EditorProps): Extension {
  const { label, language, onChange } = props()
  return [
    EditorView.cspNonce.of(nonce),
    EditorView.contentAttributes.of({ 'aria-label': label }),
    EditorView.lineWrapping,
    hangingIndent,
    lineNumbers(),
    foldGutter(),
    bracketMatching(),
    LANGUAGES[language](),
    syntaxHighlighting(COLOURS),
    onChange ? editing(props) : EditorState.readOnly.of(true),
    // The page sends on Ctrl+Enter, so the editor must not add a line. Tab is left to move the focus.
    keymap.of([{ key: 'Mod-Enter', run: () => true }, ...closeBracketsKeymap, ...defaultKeymap]),
    keymap.of([...historyKeymap, ...searchKeymap, ...foldKeymap]),
  ]
}

/** An editor, or a viewer. It draws only the lines in view, so a text may have megabytes. */
export function Editor(props: EditorProps) {
  const { value, problem, reveal } = props
  const parent = useRef<HTMLDivElement>(null)
  const view = useRef<EditorView | null>(null)
  const latest = useRef(props)
  latest.current = props

  useLayoutEffect(() => {
    const { current } = latest
    const extensions = extensionsFor(() => latest.current)
    view.current = new EditorView({ doc: current.value, extensions, parent: parent.current as HTMLElement })
    return () => view.current?.destroy()
  }, [])

  useLayoutEffect(() => {
    const editor = view.current as EditorView
    const { doc } = editor.state
    if (!props.onChange || String(doc) === value) return
    editor.dispatch({ changes: { from: 0, to: doc.length, insert: value }, annotations: fromOutside.of(true) })
  }, [value])

  useLayoutEffect(() => {
    const editor = view.current as EditorView
    const inside = (at: number): number => Math.min(at, editor.state.doc.length)
    const found = problem?.range && { from: inside(problem.range.from), to: inside(problem.range.to) }
    editor.dispatch(
      setDiagnostics(editor.state, found ? [{ ...found, severity: 'error', message: problem.message }] : []),
    )
  }, [problem])

  useLayoutEffect(() => {
    const [editor, range] = [view.current as EditorView, latest.current.problem?.range]
    if (!reveal || !range) return
    editor.dispatch({ selection: { anchor: Math.min(range.from, editor.state.doc.length) }, scrollIntoView: true })
    editor.focus()
  }, [reveal])

  return <div class="editor" ref={parent} />
}
