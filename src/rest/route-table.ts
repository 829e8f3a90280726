import { append, ContractError } from '../base/index.js'
import { type PathTemplate, VERBS } from '../contract/index.js'

export interface Entry<Target> {
  readonly verb: string
  readonly path: PathTemplate
  /** Whose route it is, for messages. */
  readonly owner: string
  readonly target: Target
}

export interface Match<Target> extends Entry<Target> {
  /** Of the path's parameters. */
  readonly texts: ReadonlyMap<string, string>
}

/** Finds the routes of a path. Of several, the most exact comes first, and then the one that was declared first. */
export class RouteTable<Target> {
  /** Those without parameters, by path. A gateway may have thousands. */
  private readonly plain = new Map<string, Entry<Target>[]>()
  private readonly templated: Entry<Target>[] = []

  constructor(
    entries: readonly Entry<Target>[],
    private readonly ignoresCase = false,
  ) {
    const seen = new Map<string, Entry<Target>>()
    const shown = ({ owner, verb, path }: Entry<Target>): string => `${owner} (${verb} ${path.format()})`
    for (const entry of entries) {
      const key = `${entry.verb} ${this.keyOf(entry.path.format(({ pattern = '' }) => pattern))}`
      const rival = seen.get(key)
      if (rival) throw new ContractError(`The routes of ${shown(rival)} and ${shown(entry)} clash; change one of them`)
      seen.set(key, entry)
      if (entry.path.parameters.length > 0) this.templated.push(entry)
      else append(this.plain, this.keyOf(entry.path.format()), entry)
    }
    this.templated.sort((one, other) => one.path.rank.localeCompare(other.path.rank))
  }

  private keyOf(path: string): string {
    return this.ignoresCase ? path.toLowerCase() : path
  }

  matches(segments: readonly string[]): Match<Target>[] {
    return [...(this.plain.get(this.keyOf(`/${segments.join('/')}`)) ?? []), ...this.templated].flatMap((entry) => {
      const texts = entry.path.match(segments, this.ignoresCase)
      return texts ? { ...entry, texts } : []
    })
  }
}

export function matchFor<Target>(matches: readonly Match<Target>[], verb: string): Match<Target> | undefined {
  return matches.find((one) => one.verb === verb) ?? (verb === 'HEAD' ? matchFor(matches, 'GET') : undefined)
}

/** The verbs that a path takes, as `Allow` lists them. */
export const allowedBy = (matches: readonly Match<unknown>[]): string =>
  VERBS.filter((verb) => verb === 'OPTIONS' || matchFor(matches, verb)).join(', ')
