import com.example.echo.*;
import org.apache.axis.client.Stub;

public class AxisDriver extends Driver {
  public static void main(String[] args) throws Exception {
    var port = new EchoServiceLocator().getEchoPort();
    run(port, args, () -> {
      ((Stub) port).setHeader(NAMESPACE, "Trace", "trace-é-1");
      port.add(1, 2);
      ((Stub) port).clearHeaders();
      return ((Stub) port).getResponseHeader(NAMESPACE, "Trace").getValue();
    }, () -> {
      try {
        return port.reserve("K-1");
      } catch (OutOfStock fault) {
        return fault.getSku() + " " + fault.getLeft();
      }
    });
  }
}
