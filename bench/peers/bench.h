//gsoap ns service name: Bench
//gsoap ns service namespace: urn:bench
//gsoap ns schema namespace: urn:bench
//gsoap ns schema form: qualified
class ns__Row { int id; std::string name; std::string email; double balance; bool active; std::string note; };
int ns__add(double a, double b, double &return_);
int ns__echoRows(std::vector<ns__Row> row, struct ns__echoRowsResponse { std::vector<ns__Row> return_; } &);
