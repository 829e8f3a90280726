import type { ContractModel } from './contract.js'
import { type ContractDocument, isDefinitions } from './documents.js'
import { rewriteDocument } from './rewrite.js'

const LONGEST_STEM = 80

/** A plain file name, whatever the location holds. */
function stemOf({ location }: ContractDocument): string {
  const [path, query = ''] = location.split('?')
  const last = path.split(/[\\/]/).findLast(Boolean) ?? ''
  const hint = /(?:^|&)(?:xsd|wsdl)=([^&]+)/i.exec(query)?.[1].split('/').at(-1)
  const stem = [last, hint ?? []].flat().map((part) => part.replace(/\.(wsdl|xsd|xml)$/i, ''))
  return (
    stem
      .join('-')
      .replace(/[^\w.-]+/g, '_')
      .replace(/^\.+/, '')
      .slice(0, LONGEST_STEM) || 'contract'
  )
}

/** A contract's documents as files for one folder, which refer only to each other. The entry comes first. */
export function portableDocuments({ documents }: ContractModel): { name: string; text: string }[] {
  const names = new Map<ContractDocument, string>()
  // In lower case, since some file systems do not tell cases apart.
  const taken = new Set<string>()
  for (const document of documents) {
    const extension = isDefinitions(document.root) ? 'wsdl' : 'xsd'
    const stem = stemOf(document)
    let name = `${stem}.${extension}`
    for (let copy = 2; taken.has(name.toLowerCase()); copy++) name = `${stem}-${copy}.${extension}`
    taken.add(name.toLowerCase())
    names.set(document, name)
  }
  const nameOf = (document: ContractDocument): string => names.get(document) as string
  return documents.map((document) => ({ name: nameOf(document), text: rewriteDocument(document, nameOf) }))
}
