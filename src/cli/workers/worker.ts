// The program of a child of `serve --workers` or `serve --watch`: it serves the sources as they are now, until it is told to stop.
import { reportError } from '../output.js'
import { exitAfter, type Role, type ServeFlags, startServer, stopOnSignals } from '../start-server.js'

try {
  const { banner, close } = await startServer(JSON.parse(process.argv[2]) as ServeFlags, process.argv[3] as Role)
  // A message, since Windows has no signal that a process can catch.
  process.on('message', stopOnSignals(close))
  process.send?.({ banner })
} catch (error) {
  await exitAfter(async () => reportError(error))
}
