import datetime, decimal, sys
from wsgiref.simple_server import make_server

from spyne import (Application, Array, Boolean, ByteArray, ComplexModel, Date, DateTime, Decimal, Double, Enum, Fault,
                   Float, Integer32, Integer64, ServiceBase, Unicode, rpc)
from spyne.protocol.soap import Soap11, Soap12
from spyne.server.wsgi import WsgiApplication

NS = 'http://example.com/echo'


def record(type_name, base=ComplexModel, **fields):
    return type(base)(type_name, (base,), {'__namespace__': NS, '_type_info': list(fields.items())})


Address = record('Address', street=Unicode, city=Unicode)
Person = record('Person', name=Unicode, address=Address, tags=Array(Unicode, wrapped=False))
Nullable = record('Nullable', text=Unicode(min_occurs=1), count=Integer32(min_occurs=1))
Animal = record('Animal', name=Unicode)
Dog = record('Dog', Animal, tricks=Integer32)
Trace = record('Trace', text=Unicode)
Literals = record('Literals', text=Unicode, flag=Boolean, ratio=Double, big=Integer64, price=Decimal, moment=DateTime,
                  bytes=ByteArray)

ECHOED = dict(
    String=Unicode, Boolean=Boolean, Int=Integer32, Long=Integer64, Float=Float, Double=Double, Decimal=Decimal,
    DateTime=DateTime, Date=Date, Binary=ByteArray, Nullable=Nullable, Ints=Array(Integer32), People=Array(Person),
    Person=Person, Animal=Animal, Dog=Dog, Colour=Enum('red', 'green', 'blue', type_name='Colour'))


class OutOfStock(Fault):
    __namespace__ = NS
    _type_info = [('sku', Unicode), ('left', Integer32)]


def echo(name, model):
    def operation(ctx, value):
        return value
    operation.__name__ = name
    return rpc(model, _returns=model)(operation)


@rpc(Unicode, _returns=Integer32, _throws=OutOfStock)
def reserve(ctx, sku):
    raise OutOfStock('Client', 'Out of stock', detail={f'{{{NS}}}OutOfStock': {f'{{{NS}}}sku': sku, f'{{{NS}}}left': '3'}})


@rpc(_in_header=(Trace,), _out_header=(Trace,))
def echoHeader(ctx):
    ctx.out_header = ctx.in_header


@rpc(_returns=Literals)
def literals(ctx):
    return Literals(text='<\u00e9&\u6f22>', flag=True, ratio=1 / 3, big=2 ** 63 - 1, price=decimal.Decimal('1234.56'),
                    moment=datetime.datetime.fromtimestamp(10 ** 9, datetime.timezone.utc), bytes=[b'\x00\xff\x10'])


operations = {f'echo{name}': echo(f'echo{name}', model) for name, model in ECHOED.items()}
Echo = type(ServiceBase)('Echo', (ServiceBase,), dict(operations, reserve=reserve, echoHeader=echoHeader, literals=literals))
Soap = {'1.1': Soap11, '1.2': Soap12}[sys.argv[1]]
application = Application([Echo], NS, in_protocol=Soap(validator='lxml'), out_protocol=Soap(polymorphic=True))
server = make_server('127.0.0.1', 0, WsgiApplication(application))
print(f'http://127.0.0.1:{server.server_port}', flush=True)
server.serve_forever()
