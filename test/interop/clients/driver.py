# relay.ts describes the steps.
import sys

import zeep
from lxml import etree
from zeep.plugins import HistoryPlugin

TRACE = '{http://example.com/echo}Trace'
ONLY_MEMBER = {'Ints': 'item', 'People': 'item', 'Counts': 'item', 'Animal': 'name'}
history = HistoryPlugin()
client = zeep.Client(sys.argv[1], plugins=[history])
service = client.service


def report(name, action):
    try:
        outcome = action()
    except Exception as error:
        outcome = repr(error)
    if outcome is not None:
        print(f'{name}={outcome}')


def header():
    trace = etree.Element(TRACE)
    trace.text = 'trace-é-1'
    service.add(1, 2, _soapheaders=[trace])
    return history.last_received['envelope'].findtext(f'*/{TRACE}')


def fault():
    try:
        return service.reserve('K-1')
    except zeep.exceptions.Fault as error:
        detail = client.get_element(error.detail[0].tag).parse(error.detail[0], client.wsdl.types)
        return f'{detail.sku} {detail.left}'


def relay(kind, index):
    value = service[f'give{kind}'](index)
    # zeep strips a record with one member down to that member, and wants the record back when sending.
    if isinstance(value, (list, str)) and kind in ONLY_MEMBER:
        value = {ONLY_MEMBER[kind]: value}
    service[f'echo{kind}'](value)


report('sum', lambda: f'{service.add(5, 10):g}')
report('text', lambda: service.echoString('Zoë <Ж> 漢'))
report('header', header)
report('fault', fault)
for step in sys.argv[3:]:
    report(step, lambda: relay(*step.split(':')))
