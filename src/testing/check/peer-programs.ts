// Each program reads `{ url, binding, version, calls: [{ name, args, isWrapped }] }` on standard input, loads the
// contract at `url` and nothing from another address, and prints a JSON list with '' or the error for each call.

/** The exit status of a program whose stack is missing. */
export const NOT_INSTALLED = 3

const SOAP = `
let soap
try { soap = require('soap') } catch { process.exit(${NOT_INSTALLED}) }
const { url, calls } = JSON.parse(require('node:fs').readFileSync(0, 'utf8'))
const httpClient = new soap.HttpClient({})
const request = httpClient.request.bind(httpClient)
httpClient.request = (to, data, done, ...rest) => to.startsWith(url) ? request(to, data, done, ...rest) : done(new Error('it wants to download ' + to))
soap.createClientAsync(url + '?wsdl', { endpoint: url, httpClient }).then(async (client) => {
  const results = []
  for (const { name, args } of calls) results.push(await Promise.resolve().then(() => client[name + 'Async'](args)).then(() => '', String))
  console.log(JSON.stringify(results))
}).catch((error) => { console.error(error.message); process.exit(1) })`

const ZEEP = `
import json, sys
try: import zeep
except ImportError: sys.exit(${NOT_INSTALLED})
job = json.load(sys.stdin)
class Local(zeep.Transport):
    def load(self, url):
        if not url.startswith(job['url']): sys.exit('it wants to download ' + url)
        return super().load(url)
client = zeep.Client(job['url'] + '?wsdl', transport=Local())
service = client.create_service(next(name for name in client.wsdl.bindings if name.split('}')[-1] == job['binding']), job['url'])
def attempt(call):
    try: service[call['name']](**call['args'])
    except Exception as error: return repr(error)
    return ''
print(json.dumps([attempt(call) for call in job['calls']]))`

const PHP = `
if (!class_exists('SoapClient')) exit(${NOT_INSTALLED});
$job = json_decode(stream_get_contents(STDIN), true);
libxml_set_external_entity_loader(fn ($public, $url) => str_starts_with($url, $job['url']) ? $url : null);
try {
  $client = new SoapClient($job['url'] . '?wsdl', ['location' => $job['url'], 'cache_wsdl' => WSDL_CACHE_NONE, 'soap_version' => $job['version'] === '1.2' ? SOAP_1_2 : SOAP_1_1]);
} catch (Throwable $error) { fwrite(STDERR, $error->getMessage()); exit(1); }
echo json_encode(array_map(function ($call) use ($client) {
  try { $client->__soapCall($call['name'], $call['isWrapped'] ? [$call['args']] : array_values($call['args'])); return ''; }
  catch (Throwable $error) { return $error->getMessage(); }
}, $job['calls']));`

/** The first of `commands` that has the stack is used. */
export const PEERS = [
  { peer: 'npm soap', commands: [process.execPath], args: ['--input-type=commonjs', '-e', SOAP] },
  { peer: 'zeep', commands: ['python3', '/usr/bin/python3'], args: ['-c', ZEEP] },
  { peer: 'PHP', commands: ['php'], args: ['-r', PHP] },
]
