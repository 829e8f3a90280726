#include <csignal>
#include <thread>
#include "soapH.h"
#include "Bench.nsmap"

int ns__add(struct soap *, double a, double b, double &sum) {
  sum = a + b;
  return SOAP_OK;
}

int ns__echoRows(struct soap *, std::vector<ns__Row> rows, ns__echoRowsResponse &reply) {
  reply.return_ = std::move(rows);
  return SOAP_OK;
}

// A connection lasts for the whole run, so each call frees its own data.
static int release(struct soap *soap) {
  soap_destroy(soap);
  soap_end(soap);
  return SOAP_OK;
}

int main(int, char **arguments) {
  signal(SIGPIPE, SIG_IGN);
  // SOAP_IO_STORE writes a reply once; the default writes it twice, first to count its length.
  int mode = SOAP_C_UTFSTRING | SOAP_IO_KEEPALIVE | SOAP_XML_TREE;
  struct soap *listener = soap_new2(mode, mode | SOAP_IO_STORE);
  listener->max_keep_alive = 0;
  listener->fserveloop = release;
  if (!soap_valid_socket(soap_bind(listener, "127.0.0.1", atoi(arguments[1]), 100))) return 1;
  while (soap_valid_socket(soap_accept(listener))) {
    std::thread([soap = soap_copy(listener)] {
      soap_serve(soap);
      release(soap);
      soap_free(soap);
    }).detach();
  }
}
