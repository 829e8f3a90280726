//gsoap ns service name: Echo
//gsoap ns service namespace: http://example.com/echo
//gsoap ns schema namespace: http://example.com/echo
#import "custom/struct_timeval.h"
#import "custom/struct_tm_date.h"

typedef std::string xsd__decimal;
struct xsd__base64Binary { unsigned char *__ptr; int __size; };
enum ns__Colour { red, green, blue };
struct ns__ArrayOfString { std::string *__ptritem; int __size; };
struct ns__ArrayOfInt { int *__ptritem; int __size; };
class ns__Address { std::string street; std::string city; };
class ns__Person { std::string name; ns__Address address; struct ns__ArrayOfString tags; };
struct ns__ArrayOfPerson { ns__Person *__ptritem; int __size; };
class ns__Nullable { std::string *text nullptr 1; int *count nullptr 1; };
class ns__Animal { std::string name; };
class ns__Dog : public ns__Animal { int tricks; };

class ns__Literals {
  std::string text; bool flag; double ratio; LONG64 big; xsd__decimal price; xsd__dateTime moment;
  struct xsd__base64Binary bytes;
};
int ns__literals(struct ns__literalsResponse { ns__Literals result; } &);

struct SOAP_ENV__Header { std::string *ns__Trace; };
//gsoap ns service method-header-part: echoHeader ns__Trace
int ns__echoHeader(struct ns__echoHeaderResponse {} &);

class _ns__OutOfStock { std::string sku; int left; };
struct SOAP_ENV__Detail { _ns__OutOfStock *ns__OutOfStock; int __type; void *fault; _XML __any; };
//gsoap ns service method-fault: reserve _ns__OutOfStock
int ns__reserve(std::string sku, struct ns__reserveResponse { int result; } &);
