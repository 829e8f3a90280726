package shop;

import java.math.BigDecimal;
import java.net.ServerSocket;
import java.util.*;
import javax.jws.*;
import javax.xml.bind.annotation.*;
import javax.xml.ws.*;

@WebService
public class Shop {
  public enum Status { OPEN, PAID }

  public static class Price {
    @XmlValue public BigDecimal amount;
    @XmlAttribute(required = true) public String currency;
  }

  @XmlSeeAlso(Gift.class)
  public static class Line {
    @XmlAttribute public String sku;
    public int count;
    public Price price;
  }

  public static class Gift extends Line {
    public String greeting;
  }

  public static class Order {
    @XmlAttribute public long id;
    public String note;
    public Status status;
    public List<Line> lines = new ArrayList<>();
    public Map<String, Integer> points = new TreeMap<>();
  }

  public static class Auth {
    public String user;
  }

  public static class OutOfStock extends Exception {
    private final String sku;

    OutOfStock(String sku) {
      super("None is left");
      this.sku = sku;
    }

    public String getSku() { return sku; }
  }

  private final List<String> notes = Collections.synchronizedList(new ArrayList<>());

  public int add(int a, int b) { return a + b; }

  @WebMethod(operationName = "Greet", action = "urn:greet")
  @WebResult(name = "greeting")
  public String greet(@WebParam(name = "name") String name) { return name == null ? null : "Hello, " + name; }

  public Order pay(Order order) {
    order.status = Status.PAID;
    return order;
  }

  public int[][] table(int size) { return new int[][] {{size, 2}, {}}; }

  public String login(@WebParam(name = "auth", header = true) Auth auth,
      @WebParam(name = "ticket", header = true, mode = WebParam.Mode.OUT) Holder<Integer> ticket) {
    ticket.value = auth.user.length();
    return auth.user;
  }

  @WebResult(name = "quotient")
  public int divide(int a, int b, @WebParam(name = "rest", mode = WebParam.Mode.OUT) Holder<Integer> rest) {
    rest.value = a % b;
    return a / b;
  }

  @Oneway
  public void note(String text) { notes.add(text); }

  public List<String> notes() { return notes; }

  public void reserve(String sku) throws OutOfStock { throw new OutOfStock(sku); }

  public static void main(String[] args) throws Exception {
    int port;
    try (ServerSocket probe = new ServerSocket(0)) { port = probe.getLocalPort(); }
    String url = "http://127.0.0.1:" + port + "/Shop";
    Endpoint.publish(url, new Shop());
    System.out.println(url);
  }
}
