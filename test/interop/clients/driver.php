<?php
// relay.ts describes the steps.
[, $style, $wsdl, $version] = $argv;
// The default rounds a double to 14 digits.
ini_set('precision', '-1');
// Without a class of its own, a Dog that was read is an untyped object.
class Dog extends stdClass {}
$client = new SoapClient($wsdl, [
  'cache_wsdl' => WSDL_CACHE_NONE,
  'features' => SOAP_SINGLE_ELEMENT_ARRAYS,
  'soap_version' => $version === '1.2' ? SOAP_1_2 : SOAP_1_1,
  'classmap' => ['Dog' => 'Dog'],
]);

function call($name, $args, $header = null, &$replyHeaders = null) {
  global $client, $style;
  $result = $client->__soapCall($name, $style === 'document' ? [$args] : array_values($args), null, $header, $replyHeaders);
  return $style === 'document' ? $result->return : $result;
}

function report($name, $action) {
  try {
    $outcome = $action();
  } catch (Throwable $error) {
    $outcome = $error->getMessage();
  }
  if ($outcome !== null) echo "$name=$outcome\n";
}

report('sum', fn() => call('add', ['a' => 5, 'b' => 10]));
report('text', fn() => call('echoString', ['value' => 'Zoë <Ж> 漢']));
report('header', function () {
  call('add', ['a' => 1, 'b' => 2], new SoapHeader('http://example.com/echo', 'Trace', 'trace-é-1'), $headers);
  return $headers['Trace'];
});
report('fault', function () {
  try {
    return call('reserve', ['sku' => 'K-1']);
  } catch (SoapFault $fault) {
    $detail = current((array) $fault->detail);
    if ($detail instanceof SoapVar) $detail = $detail->enc_value;
    return "$detail->sku $detail->left";
  }
});
foreach (array_slice($argv, 4) as $step) {
  [$type, $index] = explode(':', $step);
  report($step, function () use ($type, $index) {
    call("echo$type", ['value' => call("give$type", ['index' => $index])]);
  });
}
