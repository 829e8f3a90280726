"""A signed call with a digest token through zeep, which verifies the reply. Arguments: the endpoint, and a folder of keys."""
import datetime
import sys

import xmlsec
import zeep
from zeep.wsse import utils
from zeep.wsse.signature import BinarySignature, verify_envelope
from zeep.wsse.username import UsernameToken

endpoint, folder = sys.argv[1:]


class Security:
    def apply(self, envelope, headers):
        now = datetime.datetime.now(datetime.timezone.utc)
        expires = now + datetime.timedelta(minutes=1)
        stamp = utils.WSU.Timestamp(utils.WSU.Created(now.isoformat()), utils.WSU.Expires(expires.isoformat()))
        UsernameToken("ann", "secret", use_digest=True, timestamp_token=stamp).apply(envelope, headers)
        return BinarySignature(
            f"{folder}/ann.key",
            f"{folder}/ann.pem",
            signature_method=xmlsec.Transform.RSA_SHA256,
            digest_method=xmlsec.Transform.SHA256,
        ).apply(envelope, headers)

    def verify(self, envelope):
        verify_envelope(envelope, f"{folder}/bank.pem")


print(zeep.Client(f"{endpoint}?wsdl", wsse=Security()).service.echo("Zoë"))
