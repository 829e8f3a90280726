"""An HTTPS server that takes an NTLM login only if it is bound to a certificate.

Arguments: the file of its own key and certificate, that of the certificate to expect, its hash, and the reply.
"""
import base64, hashlib, http.server, ssl, sys
import gssapi

own, expected, hash_name, reply = sys.argv[1:]
digest = hashlib.new(hash_name, ssl.PEM_cert_to_DER_cert(open(expected).read())).digest()
BINDINGS = gssapi.raw.ChannelBindings(application_data=b'tls-server-end-point:' + digest)
IS_BOUND = 0x800


class Handler(http.server.BaseHTTPRequestHandler):
    protocol_version = 'HTTP/1.1'
    context = None

    def answer(self, status, body=b'', challenge=None):
        self.send_response(status)
        if challenge:
            self.send_header('WWW-Authenticate', challenge)
        self.send_header('Content-Length', len(body))
        self.send_header('Connection', 'keep-alive' if status == 401 else 'close')
        self.end_headers()
        self.wfile.write(body)

    def do_POST(self):
        self.rfile.read(int(self.headers['Content-Length']))
        try:
            token = base64.b64decode(self.headers['Authorization'].split()[1])
            step = gssapi.raw.accept_sec_context(token, context=self.context, channel_bindings=BINDINGS)
        except (AttributeError, gssapi.raw.GSSError):
            return self.answer(401, challenge='NTLM')
        self.context = step.context
        if step.more_steps:
            return self.answer(401, challenge='NTLM ' + base64.b64encode(step.token).decode())
        self.answer(200, reply.encode()) if int(step.flags) & IS_BOUND else self.answer(403)


server = http.server.ThreadingHTTPServer(('127.0.0.1', 0), Handler)
tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
tls.load_cert_chain(own)
server.socket = tls.wrap_socket(server.socket, server_side=True)
print(f'https://127.0.0.1:{server.server_port}', flush=True)
server.serve_forever()
