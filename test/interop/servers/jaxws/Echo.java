package echo;

import com.sun.net.httpserver.HttpServer;
import java.math.BigDecimal;
import java.net.InetSocketAddress;
import java.util.*;
import javax.jws.*;
import javax.jws.soap.SOAPBinding;
import javax.xml.bind.annotation.*;
import javax.xml.datatype.XMLGregorianCalendar;
import javax.xml.ws.*;

@WebService(targetNamespace = Echo.NS)
@SOAPBinding(style = SOAPBinding.Style.DOCUMENT)
@BindingType(javax.xml.ws.soap.SOAPBinding.SOAP11HTTP_BINDING)
public class Echo {
  static final String NS = "http://example.com/echo";

  public enum Colour { red, green, blue }
  public static class Address { public String street, city; }
  public static class Person { public String name; public Address address; public List<String> tags; }
  public static class Animal { public String name; }
  @XmlType(name = "Dog") public static class Dog extends Animal { public int tricks; }
  public static class Counts { public Map<String, Integer> counts = new LinkedHashMap<>(); }
  public static class Day { @XmlSchemaType(name = "date") public XMLGregorianCalendar day; }
  public static class Stock { public String sku; public int left = 3; }

  public static class Nullable {
    @XmlElement(required = true, nillable = true) public String text;
    @XmlElement(required = true, nillable = true) public Integer count;
  }

  @XmlType(name = "Made") public static class Literals {
    public String text = "<\u00e9&\u6f22>";
    public boolean flag = true;
    public double ratio = 1.0 / 3;
    public long big = Long.MAX_VALUE;
    public BigDecimal price = new BigDecimal("1234.56");
    public Date moment = new Date(1000000000000L);
    public byte[] bytes = {0, -1, 16};
  }

  @WebFault(name = "OutOfStock", targetNamespace = NS)
  public static class OutOfStock extends Exception {
    private final Stock stock = new Stock();
    OutOfStock(String sku) { super("Out of stock"); stock.sku = sku; }
    public Stock getFaultInfo() { return stock; }
  }

  public String echoString(String value) { return value; }
  public boolean echoBoolean(boolean value) { return value; }
  public int echoInt(int value) { return value; }
  public long echoLong(long value) { return value; }
  public float echoFloat(float value) { return value; }
  public double echoDouble(double value) { return value; }
  public BigDecimal echoDecimal(BigDecimal value) { return value; }
  public Date echoDateTime(Date value) { return value; }
  public Day echoDate(Day value) { return value; }
  public byte[] echoBinary(byte[] value) { return value; }
  public Nullable echoNullable(Nullable value) { return value; }
  public int[] echoInts(int[] value) { return value; }
  public Person[] echoPeople(Person[] value) { return value; }
  public Person echoPerson(Person value) { return value; }
  public Animal echoAnimal(Animal value) { return value; }
  public Dog echoDog(Dog value) { return value; }
  public Colour echoColour(Colour value) { return value; }
  public Counts echoCounts(Counts value) { return value; }
  public int reserve(String sku) throws OutOfStock { throw new OutOfStock(sku); }
  public void echoHeader(@WebParam(name = "Trace", header = true, mode = WebParam.Mode.INOUT) Holder<String> trace) {}
  public Literals literals() { return new Literals(); }

  public static void main(String[] arguments) throws Exception {
    HttpServer server = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
    Endpoint endpoint = Endpoint.create(new Echo());
    // The runtime writes no WSDL for SOAP 1.2, so every variant serves the one from wsgen.
    List<javax.xml.transform.Source> documents = new ArrayList<>();
    for (java.io.File file : new java.io.File("wsdl").listFiles()) {
      documents.add(new javax.xml.transform.stream.StreamSource(file.toURI().toURL().openStream(), file.toURI().toString()));
    }
    endpoint.setMetadata(documents);
    endpoint.publish(server.createContext("/Echo"));
    server.start();
    System.out.println("http://127.0.0.1:" + server.getAddress().getPort());
  }
}
