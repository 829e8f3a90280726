// The tree of an operation's types. Each level is fetched when it is opened.
import { signal } from '@preact/signals'
import type { ChoiceView, FieldView, MemberView, OperationView, Section, TypeView } from '../../protocol.js'
import type { Target } from '../api.js'
import { revision, typeAt } from '../state/contract.js'
import { Fold, Notice, Paged, Prose, useLoaded } from './parts.js'

const TITLES: Record<Section, string> = {
  input: 'Input',
  headers: 'SOAP headers',
  result: 'Result',
  replyHeaders: 'SOAP headers of the reply',
  faults: 'Faults',
}
const VALUES_AT_FIRST = 12

interface Place {
  target: Target
  path: string[]
}

function Inside({ target, path, showsDerived = true }: Place & { showsDerived?: boolean }) {
  const { value, failure } = useLoaded(() => typeAt(target, path), revision.value)
  if (value) return <Type type={showsDerived ? value : { ...value, derived: [] }} target={target} path={path} />
  return failure ? <Notice>{failure}</Notice> : <p class="faint">{value === null ? 'No longer there' : 'Loading…'}</p>
}

function Field({ field, target, path }: Place & { field: FieldView }) {
  const { key, type, arrays, isRequired, notes, values, documentation, opens, problem } = field
  const line = (
    <>
      <code class="key">{key === '*' ? '(any key)' : key}</code> <code class="type">{type + '[]'.repeat(arrays)}</code>{' '}
      {isRequired && <span class="required">required</span>}{' '}
      {notes.map((note) => (
        <span key={note} class="tag">
          {note}
        </span>
      ))}
    </>
  )
  const details = (
    <>
      {problem && <Notice>{problem}</Notice>}
      <Prose text={documentation} length={160} />
      {values && (
        <div class={values.some((one) => one.documentation) ? 'values documented' : 'values'}>
          <Paged items={values} size={VALUES_AT_FIRST}>
            {({ value, documentation }) => (
              <div key={value}>
                <code class="string">{value || '""'}</code> <Prose text={documentation} length={100} />
              </div>
            )}
          </Paged>
        </div>
      )}
    </>
  )
  if (!opens)
    return (
      <div class="leaf">
        {line}
        {details}
      </div>
    )
  return (
    <Fold summary={line} isOpen={path.length === 1 && path[0] === 'input' && isRequired}>
      {() => (
        <>
          {details}
          <Inside target={target} path={[...path, key]} />
        </>
      )}
    </Fold>
  )
}

const Choice = ({ choice: { branches, isRequired, repeats }, ...place }: Place & { choice: ChoiceView }) => (
  <div class="choice">
    <span class="caption">
      {repeats ? 'Any of these, repeated' : isRequired ? 'One of these' : 'At most one of these'}
    </span>
    <Paged items={branches}>
      {(members, index) => (
        <div key={index} class="alternative">
          <Members members={members} {...place} />
        </div>
      )}
    </Paged>
  </div>
)

const Members = ({ members, ...place }: Place & { members: MemberView[] }) => (
  <Paged items={members}>
    {(member, index) =>
      'branches' in member ? (
        <Choice key={index} choice={member} {...place} />
      ) : (
        <Field key={`${index} ${member.key}`} field={member} {...place} />
      )
    }
  </Paged>
)

function Type({ type: { members, derived, isAbstract }, target, path }: Place & { type: TypeView }) {
  return (
    <>
      {members.length + derived.length === 0 && <p class="leaf faint">No values</p>}
      <Members members={members} target={target} path={path} />
      {derived.length > 0 && (
        <div class="choice">
          <span class="caption">
            {isAbstract ? 'Abstract: $type must name one of these' : 'Derived types, which $type may name'}
          </span>
          <Paged items={derived} size={VALUES_AT_FIRST}>
            {({ label, documentation }) => (
              <Fold key={label} summary={<code class="type">{label}</code>}>
                {() => (
                  <>
                    <Prose text={documentation} length={160} />
                    <Inside target={target} path={[...path, `$type=${label}`]} showsDerived={false} />
                  </>
                )}
              </Fold>
            )}
          </Paged>
        </div>
      )}
    </>
  )
}

/** The types have changed places with the outcome, until the next call. */
export const areTypesLarge = signal(false)

/** Each section of an operation's types. */
export function TypesPane({ operation, target }: { operation: OperationView; target: Target }) {
  return (
    <section class="card types tree" aria-label="Types">
      <button type="button" class="quiet enlarge" onClick={() => (areTypesLarge.value = !areTypesLarge.value)}>
        {areTypesLarge.value ? 'Shrink' : 'Enlarge'}
      </button>
      {(Object.keys(TITLES) as Section[]).map((section) => {
        const type = operation.sections[section]
        return (
          type && (
            <Fold
              key={section}
              summary={<strong>{TITLES[section]}</strong>}
              isOpen={section === 'input' || section === 'result'}
            >
              {() => <Type type={type} target={target} path={[section]} />}
            </Fold>
          )
        )
      })}
      {!operation.sections.result && (
        <p class="leaf faint">{operation.isOneWay ? 'One-way: there is no reply' : 'There is no result'}</p>
      )}
    </section>
  )
}
