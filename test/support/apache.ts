import { spawn } from 'node:child_process'
import { chmodSync, writeFileSync } from 'node:fs'
import { answer, untilListening, unusedPort } from './echo.js'
import { atEnd, folderWith, httpServer } from './resources.js'

const MODULES = ['mpm_event', 'authn_core', 'authz_core', 'authz_user', 'proxy', 'proxy_http']

/** Apache in front of the echo service, with `rules` for every path. Gives its origin. */
export async function guardedByApache({ modules, files, rules, variables = (_folder) => ({}) }) {
  const port = await unusedPort()
  const folder = folderWith(files)
  chmodSync(folder, 0o755)
  writeFileSync(
    `${folder}/httpd.conf`,
    `${[...MODULES, ...modules].map((name) => `LoadModule ${name}_module /usr/lib/apache2/modules/mod_${name}.so`).join('\n')}
    ServerName localhost
    Listen 127.0.0.1:${port}
    PidFile pid
    ErrorLog log
    DefaultRuntimeDir .
    ProxyPass / ${await httpServer(answer)}/
    <Location />
      ${rules}
      Require valid-user
    </Location>\n`,
  )
  // In a group of its own, since Apache signals its whole group when it stops.
  const apache = spawn('/usr/sbin/apache2', ['-d', folder, '-f', 'httpd.conf', '-DFOREGROUND'], {
    stdio: 'inherit',
    detached: true,
    env: { ...process.env, ...variables(folder) },
  })
  atEnd(() => apache.kill())
  await untilListening(port)
  return `http://127.0.0.1:${port}`
}
