// Processor time and peak memory of an echo by its size, each in a fresh process.
import { clientSide, fixedServer, QUICK, ROUNDS, rowWork, serverSide } from './compare.mjs'
import { MEGABYTE, median, report } from './measure.mjs'

const MOST_MEGABYTES = 200

console.log("Median processor time a call. The client's peak includes the rows that it sends.")
for (const rows of [50, 500, 5000, 50_000]) {
  const work = rowWork(rows)
  const count = QUICK ? 1 : Math.ceil(100_000 / rows)
  console.log(`${work.label}, ${(Buffer.byteLength(work.reply) / MEGABYTE).toFixed(2)} MB`)
  for (const [role, start] of Object.entries({ server: serverSide, client: clientSide })) {
    const side = await start('castile', work)
    const firstPeak = await side.ask('peak')
    const costs = []
    for (let round = 0; round < ROUNDS; round++) costs.push((await side.run(count)) / count)
    const cost = median(costs)
    const peak = await side.ask('peak')
    report(
      `  ${role} ${cost.toFixed(2)} ms, ${((cost * 1000) / rows).toFixed(1)} µs a row, peak ${peak.toFixed(0)} MB (${firstPeak.toFixed(0)} after one call)`,
      peak < MOST_MEGABYTES,
    )
    side.stop()
  }
  // Most of a peak is what the engine has not yet collected, so this shows how much of it any client has.
  const json = await clientSide('JSON on axios', work, { endpoint: await fixedServer(JSON.stringify(work.result)) })
  await json.run(count * ROUNDS)
  console.log(`  the same rows as JSON on axios: peak ${(await json.ask('peak')).toFixed(0)} MB`)
  json.stop()
}
