import java.math.BigDecimal;
import java.net.URL;
import javax.xml.ws.Holder;
import old.*;

/** Calls each service whose WSDL is given. As JAX-WS does, it reads that WSDL and looks its port up there. */
public class Caller {
  public static void main(String[] wsdls) throws Exception {
    for (String wsdl : wsdls) System.out.println(call(new ShopService(new URL(wsdl)).getShopPort()) + "\n");
  }

  static String call(Shop shop) throws Exception {
    StringBuilder seen = new StringBuilder();
    seen.append("add " + shop.add(2, 3));
    seen.append("\ngreet " + shop.greet("Zo\u00eb").length() + " " + shop.greet(null));

    Order paid = shop.pay(order());
    Gift gift = (Gift) paid.getLines().get(1);
    Order.Points.Entry entry = paid.getPoints().getEntry().get(0);
    seen.append("\npay " + paid.getId() + " " + paid.getStatus() + " " + paid.getNote() + " " + paid.getLines().get(0).getSku());
    seen.append(" " + paid.getLines().get(0).getPrice().getValue() + paid.getLines().get(0).getPrice().getCurrency());
    seen.append(" " + gift.getGreeting() + " " + gift.getPrice() + " " + entry.getKey() + entry.getValue());

    seen.append("\ntable");
    for (var row : shop.table(7)) seen.append(" " + row.getItem());

    Auth auth = new Auth();
    auth.setUser("ada");
    Holder<Integer> ticket = new Holder<>(), quotient = new Holder<>(), rest = new Holder<>();
    seen.append("\nlogin " + shop.login(new Login(), auth, ticket).getReturn() + " " + ticket.value);
    shop.divide(7, 2, quotient, rest);
    seen.append("\ndivide " + quotient.value + " " + rest.value);

    shop.note("first");
    // The old service answers a one-way call before it runs the method.
    for (int tries = 0; tries < 100 && shop.notes().isEmpty(); tries++) Thread.sleep(100);
    seen.append("\nnotes " + shop.notes());
    try {
      shop.reserve("A1");
    } catch (OutOfStock_Exception fault) {
      seen.append("\nreserve " + fault.getMessage() + ", " + fault.getFaultInfo().getSku() + ", " + fault.getFaultInfo().getMessage());
    }
    return seen.toString();
  }

  static Order order() {
    Price price = new Price();
    price.setValue(new BigDecimal("9.50"));
    price.setCurrency("EUR");
    Line line = new Line();
    line.setSku("A1");
    line.setPrice(price);
    Gift gift = new Gift();
    gift.setGreeting("Enjoy");
    Order.Points.Entry entry = new Order.Points.Entry();
    entry.setKey("gold");
    entry.setValue(3);
    Order order = new Order();
    order.setId(9007199254740993L);
    order.getLines().add(line);
    order.getLines().add(gift);
    order.setPoints(new Order.Points());
    order.getPoints().getEntry().add(entry);
    return order;
  }
}
