<?php
class Animal { public string $name; }
class Dog extends Animal { public int $tricks; }

class Service {
  function __construct(private bool $isWrapped) {}

  function __call(string $name, array $arguments) {
    // PHP calls a method for each header too, and sends its result as the reply's header.
    if ($name === 'Trace') return $arguments[0];
    if ($name === 'echoHeader') return null;
    $value = $this->isWrapped ? current(get_object_vars($arguments[0])) : ($arguments[0] ?? null);
    $result = match ($name) {
      'literals' => ['text' => "<\u{e9}&\u{6f22}>", 'flag' => true, 'ratio' => 1 / 3, 'big' => PHP_INT_MAX,
        'price' => '1234.56', 'moment' => 1000000000, 'bytes' => "\x00\xff\x10"],
      'reserve' => throw new SoapFault('Client', 'Out of stock', null, ['sku' => $value, 'left' => 3], 'OutOfStock'),
      default => $value,
    };
    return $this->isWrapped ? ['return' => $result] : $result;
  }
}

$server = new SoapServer('Echo.wsdl', [
  'cache_wsdl' => WSDL_CACHE_NONE,
  'features' => SOAP_SINGLE_ELEMENT_ARRAYS,
  'classmap' => ['Animal' => Animal::class, 'Dog' => Dog::class],
]);
$server->setObject(new Service(getenv('STYLE') === 'document'));
$server->handle();
