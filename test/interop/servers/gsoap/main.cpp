#include <fstream>
#include <sstream>
#include "soapH.h"
#include "Echo.nsmap"
#include "echoes.cpp"

static std::string url;

int ns__literals(struct soap *, ns__literalsResponse &reply) {
  static unsigned char bytes[] = {0, 255, 16};
  ns__Literals &made = reply.result;
  made.text = "<\u00e9&\u6f22>";
  made.flag = true;
  made.ratio = 1.0 / 3;
  made.big = INT64_MAX;
  made.price = "1234.56";
  made.moment = {1000000000, 0};
  made.bytes.__ptr = bytes;
  made.bytes.__size = sizeof bytes;
  return SOAP_OK;
}

// gSOAP sends back the header that it has decoded.
int ns__echoHeader(struct soap *, ns__echoHeaderResponse &) { return SOAP_OK; }

int ns__reserve(struct soap *soap, std::string sku, ns__reserveResponse &) {
  soap_sender_fault(soap, "Out of stock", NULL);
  SOAP_ENV__Detail *detail = soap_new_SOAP_ENV__Detail(soap);
  soap_default_SOAP_ENV__Detail(soap, detail);
  detail->ns__OutOfStock = soap_new_set__ns__OutOfStock(soap, sku, 3);
  (soap->version == 2 ? soap->fault->SOAP_ENV__Detail : soap->fault->detail) = detail;
  return SOAP_FAULT;
}

static int sendWsdl(struct soap *soap) {
  std::stringstream file;
  file << std::ifstream("Echo.wsdl").rdbuf();
  std::string wsdl = file.str(), unset = "http://localhost:80";
  wsdl.replace(wsdl.find(unset), unset.size(), url);
  soap->http_content = "text/xml";
  return soap_response(soap, SOAP_FILE) || soap_send(soap, wsdl.c_str()) || soap_end_send(soap);
}

int main() {
  struct soap *soap = soap_new1(SOAP_C_UTFSTRING);
  soap->fget = sendWsdl;
  if (!soap_valid_socket(soap_bind(soap, "127.0.0.1", 0, 10))) return 1;
  sockaddr_in address;
  socklen_t size = sizeof address;
  getsockname(soap->master, (sockaddr *)&address, &size);
  url = "http://127.0.0.1:" + std::to_string(ntohs(address.sin_port));
  std::cout << url << std::endl;
  while (soap_valid_socket(soap_accept(soap))) {
    soap_serve(soap);
    soap_destroy(soap);
    soap_end(soap);
  }
}
