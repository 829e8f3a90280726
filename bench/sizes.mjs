// Processor time and peak memory of an echo by its size, each in a fresh process.
import { clientSide, fixedServer, QUICK, ROUNDS, rowWork, serverSide } from './compare.mjs'
import { MEGABYTE, median, report } from './measure.mjs'

const MOST_MEGABYTES = 200

async function costOf(side, count) {
  const costs = []
  for (let round = 0; round < ROUNDS; round++) costs.push((await side.run(count)) / count)
  return median(costs)
}

console.log("Median processor time a call. The client's peak includes the rows that it sends.")
for (const rows of [50, 500, 5000, 50_000]) {
  const work = rowWork(rows)
  const count = QUICK ? 1 : Math.ceil(100_000 / rows)
  console.log(`${work.label}, ${(Buffer.byteLength(work.reply) / MEGABYTE).toFixed(2)} MB`)
  for (const [role, start] of Object.entries({ server: serverSide, client: clientSide })) {
    const side = await start('castile', work)
    const firstPeak = await side.ask('peak')
    const cost = await costOf(side, count)
    const peak = await side.ask('peak')
    report(
      `  ${role} ${cost.toFixed(2)} ms, ${((cost * 1000) / rows).toFixed(1)} µs a row, peak ${peak.toFixed(0)} MB (${firstPeak.toFixed(0)} after one call)`,
      peak < MOST_MEGABYTES,
    )
    side.stop()
  }
  // The engine's collector sets most of a peak, and of a large call's extra time. This shows how much any client has.
  const json = await clientSide('JSON on axios', work, { endpoint: await fixedServer(JSON.stringify(work.result)) })
  const cost = await costOf(json, count)
  console.log(`  the same rows as JSON on axios: ${cost.toFixed(2)} ms, peak ${(await json.ask('peak')).toFixed(0)} MB`)
  json.stop()
}
