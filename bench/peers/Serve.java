package bench;

import java.util.List;
import java.util.concurrent.Executors;
import javax.jws.WebService;
import javax.xml.ws.Endpoint;

@WebService(endpointInterface = "bench.Bench", targetNamespace = "urn:bench")
public class Serve implements Bench {
  public double add(double a, double b) { return a + b; }
  public List<Row> echoRows(List<Row> rows) { return rows; }

  public static void main(String[] arguments) {
    Endpoint endpoint = Endpoint.create(new Serve());
    endpoint.setExecutor(Executors.newCachedThreadPool());
    endpoint.publish("http://127.0.0.1:" + arguments[0] + "/Bench");
  }
}
