// relay.ts describes the steps. One translation unit, since compiling takes longer than all the calls.
#include "soapC.cpp"
#include "soapClient.cpp"
#include "custom/struct_timeval.c"
#include "EchoBinding.nsmap"
#include <functional>
#include <iostream>
#include <map>

static struct soap *context = soap_new1(SOAP_C_UTFSTRING);

static void check(int status) {
  if (status) throw std::string(*soap_faultstring(context) ? *soap_faultstring(context) : std::to_string(status));
}

// A result comes bare, or in a struct of its own.
template <class Reply> auto resultOf(Reply &reply) {
  if constexpr (requires { reply.return_; }) return reply.return_;
  else if constexpr (requires { reply._return_; }) return reply._return_;
  else return reply;
}

#ifdef WRAPPED
#define CALL(operation, ...) invoke(soap_call___ns__##operation, __VA_ARGS__)
template <class Request, class Reply, class... Args>
auto invoke(int (*stub)(soap *, const char *, const char *, Request *, Reply &), Args... args) {
  Request request;
  if constexpr (requires { request.a; }) std::tie(request.a, request.b) = std::tuple(args...);
  else if constexpr (requires { request.index; }) request.index = (args, ...);
  else if constexpr (requires { request.sku; }) request.sku = (args, ...);
  else request.value = (args, ...);
  Reply reply;
  check(stub(context, nullptr, nullptr, &request, reply));
  return resultOf(reply);
}
#else
#define CALL(operation, ...) invoke(soap_call_ns__##operation, __VA_ARGS__)
template <class... Parameters, class... Args>
auto invoke(int (*stub)(soap *, const char *, const char *, Parameters...), Args... args) {
  std::remove_reference_t<std::tuple_element_t<sizeof...(Args), std::tuple<Parameters...>>> reply{};
  check(stub(context, nullptr, nullptr, args..., reply));
  return resultOf(reply);
}
#endif

// An encoded fault has one more wrapper.
template <class Fault> std::string describe(Fault *fault) {
  if constexpr (requires { fault->sku; }) return fault->sku + " " + std::to_string(fault->left);
  else return fault->OutOfStock ? describe(fault->OutOfStock) : "no detail";
}

static void report(std::string name, std::function<std::string()> action) {
  std::string outcome;
  try {
    outcome = action();
  } catch (std::string error) {
    outcome = error;
  }
  context->header = nullptr;
  if (!outcome.empty()) std::cout << name << "=" << outcome << std::endl;
}

#define RELAY(type) {#type, [](std::string index) { CALL(echo##type, CALL(give##type, index)); }}
static std::map<std::string, std::function<void(std::string)>> relays = {
  RELAY(String), RELAY(Boolean), RELAY(Int), RELAY(Long), RELAY(Float), RELAY(Double), RELAY(Decimal),
  RELAY(DateTime), RELAY(Date), RELAY(Binary), RELAY(Nullable), RELAY(Ints), RELAY(People), RELAY(Person),
  RELAY(Animal), RELAY(Dog), RELAY(Colour), RELAY(Counts),
};

int main(int count, char **args) {
  report("sum", [] { return std::string(soap_double2s(context, CALL(add, 5, 10))); });
  report("text", [] { return CALL(echoString, "Zoë <Ж> 漢"); });
  report("header", [] {
    context->header = soap_new_set_SOAP_ENV__Header(context, soap_strdup(context, "trace-é-1"));
    CALL(add, 1, 2);
    return context->header && context->header->ns__Trace ? context->header->ns__Trace : "none";
  });
  report("fault", [] {
    try {
      return std::to_string(CALL(reserve, "K-1"));
    } catch (std::string reason) {
      auto detail = context->fault->detail ? context->fault->detail : context->fault->SOAP_ENV__Detail;
      auto fault = detail ? detail->ns__OutOfStock_ : nullptr;
      return fault ? describe(fault) : reason;
    }
  });
  for (int i = 3; i < count; i++) {
    std::string step = args[i];
    size_t colon = step.find(':');
    report(step, [&] { return relays.at(step.substr(0, colon))(step.substr(colon + 1)), ""; });
  }
}
