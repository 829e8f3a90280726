// usage: soap-cluster.mjs PORT PROCESSES
import cluster from 'node:cluster'
import { soapServer } from './soap.mjs'

const [port, processes] = process.argv.slice(2).map(Number)
if (cluster.isPrimary && processes > 1) for (let count = 0; count < processes; count++) cluster.fork()
else (await soapServer()).listen(port, '127.0.0.1')
