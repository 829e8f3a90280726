import type { ListedService } from '../../protocol.js'
import { rootAddress, settings, withQuery } from '../address.js'
import { Logo } from './parts.js'

/** The page at the root address. */
export function ServiceList({ services }: { services: ListedService[] }) {
  const title = settings.host === 'ui' ? 'Contracts' : 'Services'
  document.title = title
  return (
    <main class="services">
      <h1>
        <Logo /> {title}
      </h1>
      {services.length === 0 && <p class="faint">There is no SOAP service here that you may use.</p>}
      {services.map(({ name, path, summary }) => (
        <a key={path} class="card" href={withQuery(rootAddress + encodeURI(path))}>
          <strong>{name}</strong> {settings.host === 'explorer' && <code class="faint">{path}</code>}
          <p class="prose">{summary}</p>
        </a>
      ))}
    </main>
  )
}
