<?php
class Bench {
  function add($args) { return ['return' => $args->a + $args->b]; }
  function echoRows($args) { return ['return' => $args->row]; }
}
$server = new SoapServer('bench.wsdl', ['cache_wsdl' => WSDL_CACHE_MEMORY, 'features' => SOAP_SINGLE_ELEMENT_ARRAYS]);
$server->setClass('Bench');
$server->handle();
