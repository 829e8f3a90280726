import com.example.echo.*;
import com.sun.xml.ws.api.message.Headers;
import com.sun.xml.ws.developer.WSBindingProvider;
import javax.xml.namespace.QName;

public class JaxWsDriver extends Driver {
  public static void main(String[] args) throws Exception {
    var service = new EchoService();
    var port = service.getPort(service.getPorts().next(), Echo.class);
    run(port, args, () -> {
      var provider = (WSBindingProvider) port;
      provider.setOutboundHeaders(Headers.create(new QName(NAMESPACE, "Trace"), "trace-é-1"));
      port.add(1, 2);
      return provider.getInboundHeaders().get(0).getStringContent();
    }, () -> {
      try {
        return port.reserve("K-1");
      } catch (OutOfStock_Exception fault) {
        return fault.getFaultInfo().getSku() + " " + fault.getFaultInfo().getLeft();
      }
    });
  }
}
