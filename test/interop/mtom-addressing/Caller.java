import com.example.mirror.Mirror;
import com.example.mirror.MirrorService;
import java.nio.file.Files;
import java.nio.file.Path;
import javax.xml.ws.BindingProvider;
import javax.xml.ws.soap.SOAPFaultException;

/** It names no feature, so only the WSDL's policy can turn MTOM and addressing on. */
public class Caller {
  public static void main(String[] arguments) throws Exception {
    Mirror mirror = new MirrorService().getPort(Mirror.class);
    ((BindingProvider) mirror).getRequestContext().put(BindingProvider.ENDPOINT_ADDRESS_PROPERTY, arguments[0]);
    Files.write(Path.of("reversed"), mirror.reverse(Files.readAllBytes(Path.of("data"))));
    try {
      mirror.reverse(new byte[0]);
    } catch (SOAPFaultException fault) {
      System.out.print(fault.getFault().getFaultString());
    }
  }
}
