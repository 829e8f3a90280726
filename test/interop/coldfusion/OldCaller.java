import coldfusion.xml.rpc.CFCInvocationException;
import coldfusion.xml.rpc.QueryBean;
import java.net.URL;
import java.util.*;
import java.util.stream.Collectors;

/** A caller of the ColdFusion component. It prints what it gets, with the Java class of each plain value. */
public class OldCaller {
  static String show(Object value) {
    if (value == null) return "null";
    if (value instanceof Object[] items)
      return Arrays.stream(items).map(OldCaller::show).collect(Collectors.joining(", ", "[", "]"));
    if (value instanceof Map<?, ?> map) {
      var sorted = new TreeMap<Object, String>();
      map.forEach((key, item) -> sorted.put(key, show(item)));
      return sorted.toString();
    }
    if (value instanceof QueryBean query) return show(query.getColumnList()) + " " + show(query.getData());
    if (value instanceof Calendar time) return "Calendar " + time.toInstant();
    return value.getClass().getSimpleName() + " " + value;
  }

  public static void main(String[] args) throws Exception {
    shop.Orders orders = new shop.OrdersServiceLocator().getOrdersCfc(new URL(args[0]));
    var customer = new HashMap<String, Object>(Map.of("NAME", "Zoë", "AGE", 41.0, "TAGS", new Object[] {"a", true}));
    customer.put("HOME", new HashMap<>(Map.of("CITY", "Köln")));
    customer.put("FAX", null);
    System.out.println("struct=" + show(orders.describe(customer)));
    System.out.println("query=" + show(orders.findOrders(10)));
    System.out.println("emptyQuery=" + show(orders.findOrders(1000)));
    System.out.println("total=" + orders.total(orders.findOrders(0)));
    System.out.println("array=" + show(orders.reverse(new Object[] {"007", 1.5, null, new Object[] {false}})));
    System.out.println("emptyArray=" + show(orders.reverse(new Object[0])));
    for (String id : List.of("A-1", "Z-9", "crash")) {
      try {
        orders.cancel(id);
        System.out.println(id + "=cancelled");
      } catch (CFCInvocationException fault) {
        System.out.println(id + "=" + fault.getFaultString());
      }
    }
  }
}
