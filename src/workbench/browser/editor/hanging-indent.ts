import { RangeSetBuilder } from '@codemirror/state'
import { Decoration, type DecorationSet, type EditorView, ViewPlugin, type ViewUpdate } from '@codemirror/view'

const DEEPEST = 24
const BY_INDENT = Array.from({ length: DEEPEST + 1 }, (_, spaces) =>
  Decoration.line({ attributes: { style: `padding-left: ${spaces + 5}ch; text-indent: -${spaces + 4}ch` } }),
)

function decorationsOf({ viewportLineBlocks, state }: EditorView): DecorationSet {
  const lines = new RangeSetBuilder<Decoration>()
  for (const { from } of viewportLineBlocks)
    lines.add(from, from, BY_INDENT[state.sliceDoc(from, from + DEEPEST).search(/[^ ]|$/)])
  return lines.finish()
}

/** Starts the rest of a wrapped line to the right of its beginning, so that wrapping does not hide the nesting. */
export const hangingIndent = ViewPlugin.define(
  (view) => ({
    decorations: decorationsOf(view),
    update({ docChanged, viewportChanged }: ViewUpdate) {
      if (docChanged || viewportChanged) this.decorations = decorationsOf(view)
    },
  }),
  { decorations: ({ decorations }) => decorations },
)
