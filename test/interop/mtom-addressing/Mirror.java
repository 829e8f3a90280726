package mirror;

import com.sun.net.httpserver.HttpServer;
import java.io.File;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import javax.jws.WebParam;
import javax.jws.WebService;
import javax.xml.transform.Source;
import javax.xml.transform.stream.StreamSource;
import javax.xml.ws.BindingType;
import javax.xml.ws.Endpoint;
import javax.xml.ws.soap.Addressing;
import javax.xml.ws.soap.MTOM;
import javax.xml.ws.soap.SOAPBinding;

@MTOM
@Addressing(required = true)
@BindingType(SOAPBinding.SOAP11HTTP_BINDING)
@WebService(targetNamespace = "http://example.com/mirror")
public class Mirror {
  public byte[] reverse(@WebParam(name = "data") byte[] data) {
    if (data.length == 0) throw new IllegalArgumentException("Nothing to reverse");
    byte[] reversed = new byte[data.length];
    for (int i = 0; i < data.length; i++) reversed[i] = data[data.length - 1 - i];
    return reversed;
  }

  public static void main(String[] arguments) throws Exception {
    HttpServer server = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
    Endpoint endpoint = Endpoint.create(new Mirror());
    List<Source> documents = new ArrayList<>();
    for (File file : new File("wsdl").listFiles()) {
      documents.add(new StreamSource(file.toURI().toURL().openStream(), file.toURI().toString()));
    }
    endpoint.setMetadata(documents);
    endpoint.publish(server.createContext("/Mirror"));
    server.start();
    System.out.println("http://127.0.0.1:" + server.getAddress().getPort());
  }
}
